"""A report's manifest and its pages."""
