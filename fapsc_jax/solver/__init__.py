"""From a problem to a checked result. Read `solve`, then `methods` and `driver`; `configs` and
`checkpoint` are the files that a solve may use.
"""
