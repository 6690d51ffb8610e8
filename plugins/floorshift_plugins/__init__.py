"""The parts and recipes that come with Floorshift. Each module is a plugin like any other."""
