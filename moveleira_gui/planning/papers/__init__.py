"""The five papers' methods, as they were published, to compare the default ones with."""
