"""Read a floor of locations, and the rules on where departments stand."""
