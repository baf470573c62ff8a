"""Opening, importing, saving and recovering the project."""
