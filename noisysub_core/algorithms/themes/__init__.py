"""Themes: which points do the responses make, and how many make each? docs/themes.md has the argument."""

from .machine import FindThenCount

__all__ = ["FindThenCount"]
