"""The reader of users' lists: `sources` opens a file, and `reader` makes a project of it.

A sheet is split into tables (`tables`). Each column gets a role, such as length (`headers`,
`columns`), and each table a kind, such as orders (`kinds`), unless the project remembers them
(`known_sources`). The rows to read become lines (`rows`), and their cells become values (`values`).
`assembly` then merges the lines into the project, so that what was typed stays (`updating`). A
doubt on the way becomes a question, and a mistake a problem with its place (`reading`).
"""
