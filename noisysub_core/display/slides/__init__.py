"""A result as a PowerPoint deck. All lengths here are in points. python-pptx is slow to import, so import this late."""
