"""Where units are based."""
