"""Ruin and recreate: take some pieces off the sheets, put them back where they fit best, repeat."""
