"""Pyomo formulations, and the one adapter that runs HiGHS or GLPK."""
