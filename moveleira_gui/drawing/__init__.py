"""Figures, the operator's sheets and labels."""
