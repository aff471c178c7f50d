"""The one table base, and the models that put a project or a result in it."""
