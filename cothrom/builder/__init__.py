"""Building and checking datasets."""
