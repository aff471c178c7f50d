"""The month planner: what to make, which patterns to cut and when, against the orders' due dates.

Read `data` and `solution` first, for the problem and a plan of it. `planner` is the entry. It takes
a first plan from `starts` or `replanning`, improves it in `search` by the `moves`, cuts `offcuts`
again, and has `results` verify it. `bound` says how good the plan is.
"""
