"""Measured data, from the file to the orders of the spin.

A file of samples passes through these modules in turn:

    readers/    one module per file format; each lists a file's channels and reads them
    roles       which channel is the time, a probe, the keyphasor or a sensor
    records     the chosen channels in SI on one time axis (with `quantities` and `timing`)
    keyphasor   the shaft's angle over time
    tracking    each channel's amplitude at each order (with the spectra of `whirls`)

`measure` runs that chain. `monitoring` and `tables` read tables of values that were already
reduced, through `sheet`.
"""
