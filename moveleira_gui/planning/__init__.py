"""The planners for cutting, the horizon, the schedule and the month, and what they share."""
