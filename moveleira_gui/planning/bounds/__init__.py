"""Every proven lower bound is made here."""
