"""The compiled inner loops of the queueing models."""
