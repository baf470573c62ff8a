"""What the studies of spare parts share."""
