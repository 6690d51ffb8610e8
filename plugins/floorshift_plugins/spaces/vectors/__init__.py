"""Operators for genomes in which each gene can change alone: bits, integers and real numbers."""
