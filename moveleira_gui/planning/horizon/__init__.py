"""Lot sizes and cutting, decided together over the periods of a horizon."""
