"""Modal testing: from the records of taps to natural frequencies, damping and shapes.

1. `survey` runs a test. `taps` and `onsets` cut its records into free decays, or `saved` makes such
   decays from an analyser's FRFs.
2. `search` explains the decays as a `mode_sum` of damped oscillations (`ringing`). It adds one for
   each peak above the `noise`, and `review` removes those that the data do not need. Each `fit` is
   by least squares on one `band` of frequencies.
3. `modes` says which oscillations are modes of the structure, with their `errors` and `stability`.
4. `shapes`, `hammer` and `curves` give the mode shapes, the FRFs and the curves to plot.
"""
