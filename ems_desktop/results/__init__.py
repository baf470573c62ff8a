"""Views of a study's result."""
