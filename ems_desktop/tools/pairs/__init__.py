"""The safest pair of units for an incident, tried on the map."""
