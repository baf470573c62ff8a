"""Simulating move-up strategies, for `major-incidents` and `risk-map`."""
