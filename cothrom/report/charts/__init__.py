"""The charts of a report. Call them inside `figure_style`."""
