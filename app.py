"""The app's entry point: `streamlit run app.py`."""

from tcbb.ui.navigation import run_app

run_app(__file__)
