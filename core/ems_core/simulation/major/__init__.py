"""Simulates move-up strategies on the same major incidents (Usanov 2020, section 2.6)."""
