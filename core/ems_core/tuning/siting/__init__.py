"""Searches for home stations that join models, queueing estimates and simulation."""
