"""Which units to send, and how many."""
