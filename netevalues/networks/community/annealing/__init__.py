"""The degree null along annealed paths of swaps: the chain, its proposal and its scores."""
