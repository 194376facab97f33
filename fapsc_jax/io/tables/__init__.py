"""Bytes to cells and back. Start at `grid`, which reads `rows` from `delimited` or `aligned` text,
`pages` of HTML and `workbooks` with their `marks`. `layout`, `asides` and `entries` find a matrix
in a grid, `words` knows what tables say in several languages, and `sheets` writes tables.
"""
