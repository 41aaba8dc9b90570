"""The files that a run leaves: event traces, series, captures and plots."""
