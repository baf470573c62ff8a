"""Map layers: reading them, making a grid of zones from them, and writing results as them."""
