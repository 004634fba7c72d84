"""Discrete-event simulation of a plant, with many runs in step as the columns of arrays.

`rig` turns a model into tables, `structure` gives its blocks' performance and who runs, `runs` holds the runs and
`fleet` applies events to them. `follow` takes runs through time and forces rare failures, `tally` adds up what they
show, and `trials` decides how long and how many they are. `scout` spares it the forcing where that is hopeless.
"""
