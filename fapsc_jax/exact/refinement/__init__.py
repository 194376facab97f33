"""State-space refinement: the exact search for carrier lists and for caps on moves.

Read `passes`, then `root`. `classes` merges alike carriers, `relaxation` makes the first `graph`,
`paths` runs the kernels of `sweeps` on it, `prices` raises its bound and `repair` finds plans.
`sequences`, `clashes` and `cliques` apply all that to full lanes and to lanes that clash.
"""
