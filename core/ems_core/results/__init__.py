"""What a study answers, and the project that keeps it."""
