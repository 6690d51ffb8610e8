"""Carry out runs: name each by all that decides it, do it once, and keep it."""
