"""Wires a scenario into tasks, applies its events, and returns a result."""
