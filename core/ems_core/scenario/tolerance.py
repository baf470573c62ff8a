"""In a file of its own, as compiled code is renewed whenever this file changes."""

# A response exactly on target is on time, whatever rounding did to the sum.
TOLERANCE_MINUTES = 1e-9
