"""Read what is said of each department."""
