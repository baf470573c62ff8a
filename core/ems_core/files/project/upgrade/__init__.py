"""Brings results that older releases stored up to the present format."""
