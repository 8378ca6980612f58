"""The nonlinear method: raised Rankine panels with an iterated free surface, after Raven.

Each step cuts the hull at the last surface, solves the conditions linearised about it, and moves
the surface, sinkage and trim. At the fixed point the exact conditions hold, except that crests
are held short of breaking, and the surface is smoothed across the stream.

Read `state` (the iterate), `step` (one linear solution), `problem` (the map), `search` (Anderson
acceleration) and `method` (the drag and the doubts). `wetting` and `breaking` close the problem.
"""
