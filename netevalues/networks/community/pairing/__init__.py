"""The degree null at the cost of counting, by way of the configuration model.

A uniform simple graph is a uniform pairing of stubs, given that the pairing is simple. So for
any law Q on the block counts c,

    e = P(simple) × Q(c) / P(c)

has as its null mean the chance that Q's pairings are simple, which is at most 1. `counts` gives
Q / P. `simple` estimates P(simple), and wins back from the links most of what that factor costs.
`route` puts them together.
"""
