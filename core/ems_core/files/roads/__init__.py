"""Road networks from OpenStreetMap or a layer of lines."""
