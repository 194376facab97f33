"""Carrier lists, rules and plans in MHz. Start at `studies`, which joins `lists`, `rules` and
`couplings`. A list goes through `headers`, `columns`, `units` and `repeats`; `centres` reads plans.
"""
