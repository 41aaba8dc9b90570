"""TCP as two state machines with no I/O. Sequence numbers count whole segments, from 0."""
