"""The default method: a Lagrangian branch and bound. docs/exact.md explains it."""
