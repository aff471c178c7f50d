"""What the default method tries, a file a strategy; `desk.Strategy` says how they take turns."""
