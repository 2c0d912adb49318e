"""Studies: many runs towards one goal, stored in a folder."""
