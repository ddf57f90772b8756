"""Which units tell conditions apart."""
