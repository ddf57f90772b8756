"""Files of 2×k counts, or of single observations."""
