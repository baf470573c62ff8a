"""Location models that allow for busy units."""
