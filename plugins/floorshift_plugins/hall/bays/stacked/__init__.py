"""Bays on a floor that is not bare, or with departments that are more than areas.

The genomes are those of flexible bays. The rooms and the prices are those of free coordinates.
"""
