"""Measurements, which alone may compare the nodes with the truth, and the results."""
