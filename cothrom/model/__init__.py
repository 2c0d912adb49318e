"""Datasets and plans: what every other package speaks of."""
