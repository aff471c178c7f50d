"""One material's linear programme, and the ways from it to whole sheets."""
