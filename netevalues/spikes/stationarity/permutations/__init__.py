"""The statistics of windows whose means over all orders are known."""
