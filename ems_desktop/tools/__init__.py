"""Views on the map that are built for one purpose."""
