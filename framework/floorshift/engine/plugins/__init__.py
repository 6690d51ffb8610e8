"""Find the plugins, and index the parts and recipes that they offer."""
