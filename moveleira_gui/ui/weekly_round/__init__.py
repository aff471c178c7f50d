"""After the saw: mark as cut, recut, purchases and the next project."""
