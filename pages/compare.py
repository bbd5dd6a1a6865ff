from tcbb.ui.compare_page.page import show_compare_page
from tcbb.ui.navigation import page

with page(__file__):
    show_compare_page()
