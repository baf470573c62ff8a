"""Stations, zones, hospitals and the fleet, from their tables or layers."""
