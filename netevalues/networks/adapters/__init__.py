"""Users' objects into the package's graphs, and those into counts."""
