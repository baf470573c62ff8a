"""A few days under a plan, recorded to be watched."""
