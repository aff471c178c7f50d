"""The lower bounds that planners share. A bound of one planner stands in its own folder."""
