"""REACT with no I/O, and the independent means to check it."""
