"""Travel times from files."""
