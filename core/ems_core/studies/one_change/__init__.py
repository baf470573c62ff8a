"""One more unit, a new station or a closure: every option, ranked."""
