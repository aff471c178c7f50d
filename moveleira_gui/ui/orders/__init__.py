"""The Orders tab: the order book by load and order, its lines, and its totals by period."""
