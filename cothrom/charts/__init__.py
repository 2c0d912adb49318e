"""Charts that reports, studies and notebooks share. Call them inside `figure_style`."""
