"""Is this activity stationary? Nulls from the paper's to those that allow bursts."""
