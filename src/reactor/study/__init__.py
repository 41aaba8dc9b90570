"""Many runs: sweeps, their statistics and plots, and the paper's evaluation."""
