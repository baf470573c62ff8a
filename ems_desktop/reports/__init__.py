"""Results as files: PDF, xlsx, CSV, HTML and JSON."""
