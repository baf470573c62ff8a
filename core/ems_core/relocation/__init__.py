"""Compliance tables."""
