"""The HTML page: one file that needs no other and no network.

Read page.py (the frame, and text as HTML), then explorer.py (a plan's pictures and scripts).
sketch.py draws those pictures on svg.py, for a browser with no scripts. spectrum.js and charts.js
draw them again in Plotly, from what data.py tells data.js. explorer.js ties them to the slider
and to the tables, which tables.js sorts.
"""
