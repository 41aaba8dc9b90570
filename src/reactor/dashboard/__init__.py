"""The live view of a run. It reads snapshots and sends events, and touches nothing else."""
