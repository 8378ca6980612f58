"""The flow problem on plain arrays, with the reference length and the vessel's speed as units.

x points forward, y to port and z up from still water. The vessel is at rest in a stream (-1, 0, 0).
"""
