"""Whole plans: the three planners, what they share, and the papers' methods."""
