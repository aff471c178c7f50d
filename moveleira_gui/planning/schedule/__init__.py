"""The sequence planner: which cycles to cut, and in what order, to meet the orders' due dates."""
