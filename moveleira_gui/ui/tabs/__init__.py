"""The tabs where a project is typed in."""
