from tcbb.ui.experiments.page import show_experiments_page
from tcbb.ui.navigation import page

with page(__file__):
    show_experiments_page()
