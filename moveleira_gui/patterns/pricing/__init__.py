"""Pricing: the best single sheet or bar for given part values, by dynamic programming.

Planners enter by `pricer`. `blocks` and `knapsack` are the base on which `staged`, `groups` and
`quick` build their patterns. `bar_knapsack` stands alone.
"""
