"""The parts from which `canvas` draws a chart: scales, strokes and lettering.

They stand on Pillow and NumPy for speed. In CPU time, Pillow loads in 0.02 s, while matplotlib's Agg
renderer alone takes 0.33 s, and its figures another 1.2 s for a run's charts. Skia loads in 0.05 s but
is 50 MB. aggdraw is as fast as these strokes, but has no dashes, and no wheel for older Macs.
"""
