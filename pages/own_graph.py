from tcbb.ui.navigation import page
from tcbb.ui.own_graph.page import show_own_graph_page

with page(__file__):
    show_own_graph_page()
