"""The map of a scenario. `view.MapView` is the widget; the rest serves it."""
