"""The compiled engine: one history of a study, event by event.

`state` declares the structs that a history works on, and `history` has the loop over instants.
Each other module carries out one group of the simulation rules.
"""
