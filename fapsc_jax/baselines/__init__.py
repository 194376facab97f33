"""The methods that the paper compares NG with: `hnn`, `hnn-local` and `gnn`.

`restarts` runs many networks and keeps the best plan. `hnn` launches NG's network, and then tries
`swaps`; `gnn` launches the one in `motion`. They reach NG through `ng.parts` alone.
"""
