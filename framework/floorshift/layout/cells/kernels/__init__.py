"""The compiled search of a floor of locations."""
