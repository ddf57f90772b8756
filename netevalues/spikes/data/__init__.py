"""The types that every recording becomes, and their times."""
