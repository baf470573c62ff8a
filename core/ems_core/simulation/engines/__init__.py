"""The compiled engine's driver, and the SimPy engine that defines what it does."""
