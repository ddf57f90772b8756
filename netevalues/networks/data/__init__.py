"""The types that every network becomes, and what is counted on them."""
