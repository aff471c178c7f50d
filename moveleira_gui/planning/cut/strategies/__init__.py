"""What the default method tries, one strategy in each file. `state.Strategy` has their rules."""
