"""The linear programme of lots and cuts over periods, which the horizon and the month share."""
