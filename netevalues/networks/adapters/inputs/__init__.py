"""Networks as users hold them: containers, and one file for each outside library."""
