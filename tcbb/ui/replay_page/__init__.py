"""The replay page."""

import streamlit as st


def show_replay_page() -> None:
    st.title("Replay")
