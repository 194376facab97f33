"""State-space refinement: the exact search for carrier lists and for caps on moves.

Read `passes`, then `root`. `classes` merges alike carriers, `relaxation` makes the first `graph`,
`paths` runs the kernels of `sweeps` on it, `prices` raises its bound and `repair` finds plans.
`sequences` applies all that to full lanes, `clashes` to lanes that clash under a cap, and
`neighbourhoods` to parts of a plan.
"""
