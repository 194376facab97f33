"""Searches on the host that find plans and prove nothing.

`beam` builds a first plan. `assignment` suits lanes with slack, `shifts` full lanes with smooth
costs, and `reinsertion` any C. `local_search` gives them turns for the tree.
"""
