"""Reading problems and plans from files, and writing results to them."""
