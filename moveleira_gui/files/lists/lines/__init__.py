"""The third step: the rows to read become lines, and their cells become values."""
