"""Files in and out. Nothing here imports JAX.

`tables/` turns bytes into cells. `matrices/` reads problems from them, and `carriers/` reads lists
by their `headings/`. `studies/` joins lists and rules into a planning task.
"""
