"""The pieces that pages are made of.

Streamlit reads most strings as Markdown, and fetches any image named in them. So text from a user reaches
a page only through `text`, `gallery`, `plotting.label`, the rating card, a select box or a data frame.
"""
