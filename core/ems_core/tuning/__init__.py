"""Improves plans by simulation."""
