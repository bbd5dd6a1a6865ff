from tcbb.ui.navigation import page
from tcbb.ui.replay.page import show_replay_page

with page(__file__):
    show_replay_page()
