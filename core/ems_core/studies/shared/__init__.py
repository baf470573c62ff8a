"""What several studies declare or say alike."""
