"""Where a search runs: islands, their rounds, workers, clusters and checkpoints."""
