"""What all parts of the application share."""
