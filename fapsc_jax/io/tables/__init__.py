"""Bytes to cells and back. Start at `grid`, which reads `delimited` text or `workbooks` into
`rows`. `layout` and `entries` find a matrix in a grid, and `sheets` writes tables.
"""
