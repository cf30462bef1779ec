"""The page on which a researcher edits the themes."""
