"""The papers' cutting methods, as they were published, to compare the default one with."""
