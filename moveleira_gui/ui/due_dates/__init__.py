"""The Due dates tab."""
