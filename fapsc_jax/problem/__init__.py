"""Problems, plans and results, on the host. Nothing here imports JAX."""
