"""The Month plan tab."""
