"""Read the cells of a list or a chart, whatever it is about."""
