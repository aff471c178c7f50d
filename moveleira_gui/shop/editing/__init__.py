"""Changing a plan by hand."""
