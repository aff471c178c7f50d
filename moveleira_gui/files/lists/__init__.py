"""The one reader of users' lists: `sources` opens them, and `reader` makes a project of them."""
