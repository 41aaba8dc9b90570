"""The virtual radio: who is in range of whom, what collides, and the slot clock."""
