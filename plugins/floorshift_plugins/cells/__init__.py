"""Parts for floors of locations."""
