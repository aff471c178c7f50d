"""The journal: the work orders that were issued, their bookings, and what they leave open.

Issuing a plan appends a record to the project's `work` list (`issuing`, `record`). A booking is
appended to that record when cycles are cut or taken back, pieces are damaged, or the work order is
cancelled (`booking`). Nothing is ever removed, so two copies of a project can be joined by the
union of their bookings (`merging`).

Deliveries that come are recorded in the same way, in the list `receipts` (`receiving`). A count of
the stock is an edit, whose moment is noted so that nothing earlier moves it again (`stocktaking`).

All else is derived. `entry` replays one record's bookings, `ledger` adds the entries up, `settling`
writes the resulting counts into the tables, and `open_work` gives the planners what is left. Work
is "out" while it is issued and neither cut nor cancelled. A "move" is a signed change in a count of
stock, parts or products.
"""
