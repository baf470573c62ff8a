"""A major incident tried on the map: who responds, and who should move up."""
