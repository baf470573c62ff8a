"""Compliance tables from files."""
