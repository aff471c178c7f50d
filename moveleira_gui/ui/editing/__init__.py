"""Changing patterns by hand, on their drawing."""
