"""Runs: their settings and seeds, and where they are carried out."""
