"""What the studies of stations share."""
