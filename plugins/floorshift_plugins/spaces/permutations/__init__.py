"""Operators for genomes whose rows are permutations: orders, tours, and plans with a layout in each row."""
