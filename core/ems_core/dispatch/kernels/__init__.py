"""The compiled inner loops of the dispatch models."""
