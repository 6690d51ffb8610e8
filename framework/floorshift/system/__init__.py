"""What Floorshift asks of the machine: files, signals, cores and optional libraries."""
