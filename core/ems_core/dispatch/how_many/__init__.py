"""How many units to send."""
