"""Bets and exact p-values for one unit, if each of its trials could have been rotated."""
