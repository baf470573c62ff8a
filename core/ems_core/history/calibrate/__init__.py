"""Fits a scenario's settings to call records."""
