"""Which units to move up while a major incident leaves stations empty."""
