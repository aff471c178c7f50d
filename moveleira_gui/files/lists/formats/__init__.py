"""The first step of reading a list: each format of file becomes sheets of cells."""
