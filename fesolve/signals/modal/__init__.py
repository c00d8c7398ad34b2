"""Modal testing: from the records of taps to natural frequencies, damping and shapes.

`taps` and `hammer` cut a record into free decays, and `saved` makes one of an analyser's FRFs.
`search` explains the decays as a sum of `ringing`s, one `band` of frequencies at a time, and
`modes` says which of those are modes of the structure, and how well they are known.
"""
