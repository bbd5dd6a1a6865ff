from tcbb.ui.lessons.page import show_lessons_page
from tcbb.ui.navigation import page

with page(__file__):
    show_lessons_page()
