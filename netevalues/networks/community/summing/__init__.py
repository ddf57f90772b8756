"""Evidence of groups that attract, which does not pay for any one partition.

`estimate` sums over partitions, and `rewiring` ranks the graph among rewired ones.
"""
