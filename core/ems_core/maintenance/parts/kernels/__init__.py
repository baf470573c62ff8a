"""The compiled inner loops of the spare-part models."""
