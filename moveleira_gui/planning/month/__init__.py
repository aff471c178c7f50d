"""One plan for the month: the horizon's lots and runs, on the due dates' clock."""
