"""The `fapsc` command: arguments, progress, messages and exit status."""
