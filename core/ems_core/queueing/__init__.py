"""How busy a fleet is, by formula."""
