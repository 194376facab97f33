"""The interference model of docs/interference.md.

`spectrum`, `antenna` and `geometry` are its parts. `links` joins them for each pair of carriers,
and `interference` sums the pairs at any centres.
"""
