"""One module per subcommand. `--help` imports them all, so heavy imports wait for the call."""
