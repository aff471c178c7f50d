"""A project: its schema and validation, its catalogue, its demand and its calendar."""
