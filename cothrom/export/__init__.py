"""Plans as files and frames for other tools."""
