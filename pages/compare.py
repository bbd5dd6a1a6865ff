from tcbb.ui.compare.page import show_compare_page
from tcbb.ui.navigation import page

with page(__file__):
    show_compare_page()
