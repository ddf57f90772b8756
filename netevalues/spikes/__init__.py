"""Spike trains and rasters: their types, adapters, readers and tests."""
