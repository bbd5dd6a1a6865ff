"""The app. It holds Streamlit code only, with one package for each script in pages/."""
