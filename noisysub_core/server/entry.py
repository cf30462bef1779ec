"""The script that Streamlit runs for each visitor."""

from noisysub_core.ui.navigation import run_current_page

run_current_page()
