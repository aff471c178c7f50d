"""Searches that weigh the stock's cost against lateness.

All lower  stock's price + sum over orders of  weight * max(finish - due, 0),  with times in
minutes. `timing` only reorders the cycles, and `recutting` changes their patterns too. `swapping`
and `splitting` serve bars that are cut one at a time, and `subsets` is exact for small orders.
"""
