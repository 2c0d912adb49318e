"""Map files and polygons: projection, repair and adjacency."""
