"""One sheet or bar: its pattern, its cutting steps, the saw's work and what it leaves."""
