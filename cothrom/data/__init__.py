"""Datasets: the units, their graph and their figures."""
