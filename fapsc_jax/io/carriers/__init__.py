"""Carrier lists, rules and plans in MHz. Start at `inputs` and `studies`, which join `lists`,
`rules`, `neighbours` and C/I tables (`couplings`, `pairs`); `centres` reads plans.

A list's file becomes rows in `sources` or `tuning`. `headers` finds its columns by the `stacks` of
`headings` above them or as `stated`, and makes a `choice` among them. `body` finds its rows, and
`columns` reads their `cells` and `units`. `spectra`, `figures` and `names` make the carriers,
which must make `sense` and have no `repeats`.
"""
