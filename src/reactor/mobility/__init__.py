"""Where nodes are at each moment: random waypoint, and traces from other tools."""
