"""Work orders in the project: issued, booked, cancelled, and what that leaves open."""
