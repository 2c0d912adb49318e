"""What can be said about plans once they are scored."""
