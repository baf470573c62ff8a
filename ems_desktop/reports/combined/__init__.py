"""One report on several results."""
