"""Previewing and printing the operator's sheets and the labels."""
