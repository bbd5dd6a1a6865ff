from tcbb.ui.navigation import page
from tcbb.ui.solve.page import show_solve_page

with page(__file__):
    show_solve_page()
