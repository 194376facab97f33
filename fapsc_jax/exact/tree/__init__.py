"""Lagrangian branch and bound: the exact search for rough costs and for any C.

Read `branch_and_bound`, then `root` and `open_nodes` on the host. `engine` runs the kernel of
`depth_first`, which uses `windows` and `volume`. `dives` finds plans with small trees.
"""
