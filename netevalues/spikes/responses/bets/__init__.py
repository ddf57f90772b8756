"""The bets on the trials of one unit, which are fair under the shift null."""
