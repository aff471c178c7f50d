"""Whole plans: column generation, the searches and the papers' methods."""
