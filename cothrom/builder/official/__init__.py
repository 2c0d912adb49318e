"""Downloading the official boundaries and counts."""
