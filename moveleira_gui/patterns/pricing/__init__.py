"""The best single sheet or bar for given part values, by dynamic programming."""
