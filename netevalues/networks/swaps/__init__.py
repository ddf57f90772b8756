"""The annealed chain of degree-preserving swaps, for any score.

A score brings one kernel, written with `primitives`, and hands it to `chain.Chain.anneal`.
"""
