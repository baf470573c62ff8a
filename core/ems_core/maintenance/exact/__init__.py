"""The best policy for a few engineers, solved exactly."""
