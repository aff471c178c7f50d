"""PTX, the file that carries parts, boards and patterns between an optimiser and a panel saw."""
