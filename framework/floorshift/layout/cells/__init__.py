"""The floor of locations, on each of which one department stands."""
