"""Call records in the window: their columns and filters, and what they show."""
