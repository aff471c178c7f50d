"""Work orders: issuing them, booking what the saw has cut, and looking back."""
