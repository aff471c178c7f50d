"""The reader of users' lists: `sources` opens a file, and `reader` makes or updates a project.

Its four steps are the packages `formats`, `layout`, `lines` and `merging`. `roles` has the kinds of
table, and `known_sources` what a project remembers of its exports. A doubt on the way becomes a
question to the user, and a mistake a problem with its place (`reading`).
"""
