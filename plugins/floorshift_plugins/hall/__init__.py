"""Encodings for open floors."""
