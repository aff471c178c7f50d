"""Planning the horizon, day by day."""
