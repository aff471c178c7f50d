"""Planning orders to be cut now, and choosing among their plans."""
