"""Carrier lists and plans in MHz. Start at `lists`; `centres` reads plans.

A file becomes rows in `sources` or `tuning`. `body` finds the carriers' rows, and `columns` reads
their `cells`. `spectra`, `figures` and `names` make the carriers, which must make `sense` and have
no `repeats`.
"""
