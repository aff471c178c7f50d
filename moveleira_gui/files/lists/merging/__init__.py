"""The last step: the lines are merged into the project, so that what was typed there stays."""
