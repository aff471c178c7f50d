"""Due dates: which cycles to cut, and in what order."""
