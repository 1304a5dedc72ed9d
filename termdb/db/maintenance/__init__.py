"""Removing rows, and finding and repairing damaged ones."""
