"""Fictional regions, made by a seeded generator."""
