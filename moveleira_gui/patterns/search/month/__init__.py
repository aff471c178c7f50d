"""Annealing over a month of runs: which patterns, how often, and when."""
