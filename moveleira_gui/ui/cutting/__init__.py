"""The Cutting plan tab."""
