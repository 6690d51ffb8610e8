"""From a recipe as it was written to parts that are ready to call."""
