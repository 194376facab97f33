"""Results for people: tables, pictures and the HTML page. Matplotlib loads only to draw.

For a frequency plan, read frequencies.py (every output), then its figures and tables (findings,
tables, columns, document), then plan_page.py. What the pictures show is in scene, levels and
curves; spectra, drawing and canvas draw it in Matplotlib, and web/ on the page.
For a solve, read summary.py and solution.py. listing.py is for `fapsc show`.
"""
