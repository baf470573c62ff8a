"""Several plans on the same calls, as `compare` and `engineers` report them."""
