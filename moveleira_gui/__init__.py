"""Moveleira: plans for a furniture factory's cutting room."""
