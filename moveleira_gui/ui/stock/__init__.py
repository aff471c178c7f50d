"""The stock in the window: counts, deliveries and a month's purchases."""
