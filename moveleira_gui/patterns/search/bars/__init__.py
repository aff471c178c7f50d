"""Ruin and recreate for bars: pool the pieces of a few layouts, and lay them out anew."""
