"""Driving time as a function of distance, fitted to rides."""
