"""Counts of k groups: their readers and their test."""
