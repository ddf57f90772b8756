"""Files of graphs, bipartite networks and partitions."""
