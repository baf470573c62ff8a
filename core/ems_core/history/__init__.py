"""What a service has recorded: its calls, and the models fitted to them."""
