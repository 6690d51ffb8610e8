"""Parts for layout problems, on any kind of floor."""
