"""Files in and out: problems, matrices, carrier tables and plans. Nothing here imports JAX."""
