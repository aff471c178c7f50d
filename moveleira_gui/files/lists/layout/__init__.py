"""The second step: sheets are split into tables, each with a kind and a role for each column."""
