"""The web server around the Streamlit pages: the key, cookies, pictures and the health check."""
