"""Ruin and recreate for bars: pool the pieces of a few layouts, and lay them out anew.

A layout is a pattern with the number of bars that it cuts. `anneal` is the loop, and `state`
defines its arrays. `finish` stands apart: it is an exact search for a plan's last few pieces.
"""
