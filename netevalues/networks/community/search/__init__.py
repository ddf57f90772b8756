"""The search for a partition. Validity rests on none of it."""
