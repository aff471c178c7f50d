"""Solving in a process of its own, which can be stopped and watched."""
