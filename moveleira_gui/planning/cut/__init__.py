"""The cutting planner: the least stock and saw cycles for one batch of orders."""
