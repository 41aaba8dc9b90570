"""ATLAS: each node turns its REACT claim into a schedule of slots."""
