"""From carriers in hertz and a planner's rules to new centre frequencies. No files, no JAX."""
