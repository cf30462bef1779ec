"""Simulated runs. Nothing here touches a database."""
