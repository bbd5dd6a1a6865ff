from tcbb.ui.experiments_page.page import show_experiments_page
from tcbb.ui.navigation import page

with page(__file__):
    show_experiments_page()
