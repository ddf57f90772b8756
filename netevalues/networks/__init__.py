"""Graphs and bipartite networks: their types, adapters, readers and tests."""
