"""The reader of users' lists: `sources` opens a file, and `reader` makes a project of it.

A sheet is split into tables (`tables`). Each column gets a role, such as length (`headers`), and
each table a kind, such as orders (`kinds`). The rows to read become lines (`rows`), their cells
become values (`values`), and the lines become a document (`assembly`). A doubt on the way becomes a
question to the user, and a mistake a problem with its place (`reading`).
"""
