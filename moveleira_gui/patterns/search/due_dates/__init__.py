"""Searches that weigh the stock's cost against lateness."""
