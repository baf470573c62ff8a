"""Urgent rides, from GPS logs or call records, to fit a travel model to."""
