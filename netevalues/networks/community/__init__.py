"""Is there community structure? The stochastic block model against two nulls."""
