"""The Horizon tab."""
