"""The searches that improve whole plans, most of them by simulated annealing.

`panels` and `bars` serve one material's cutting plan, `due_dates` the sequence at the saw, and
`month` the plan over several periods.
"""
