"""From carriers in hertz and a planner's rules to new centre frequencies. No files, no JAX.

Start at `model`. `spectrum`, `antenna` and `geometry` are the physics, which `links` joins and
`interference` sums; `assessment` checks and scores a plan by it, and `harm` for each neighbour.
`planner` searches a `raster` in `stages`, then calls on `settle`, `front` or `conflicts`.
`steps` puts a plan's moves in order.
"""
