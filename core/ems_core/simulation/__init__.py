"""Call streams, the simulation engine and its measures."""
