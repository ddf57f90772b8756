"""The folders that spike sorters write."""
