"""Watching a plan on the map."""
