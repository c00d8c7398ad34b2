"""Frequency response functions in a universal file: data set 58, of function type 4."""

import numpy as np

from fesolve import text
from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.signals.readers.measured_frf import MeasuredFrf, hertz_in, in_si, split_ratio
from fesolve.signals.readers.source import Point, library_errors
from fesolve.signals.readers.uff import (
    COHERENCE,
    FREQUENCY_RESPONSE,
    Function,
    UniversalFile,
)


def frfs_from_uff(file: UniversalFile) -> list[MeasuredFrf]:
    """Read every FRF of a file, each with the coherence of the same two points if there is one."""
    coherences = {}
    frfs = []
    with library_errors(file.path, "UFF"):
        for function in file.functions:
            if function.header["func_type"] == COHERENCE:
                coherences[function.response, function.reference] = function
        for function in file.functions:
            if function.header["func_type"] == FREQUENCY_RESPONSE:
                coherence = coherences.get((function.response, function.reference))
                frfs.append(_uff_frf(file, function, coherence))
    return frfs


def _uff_frf(file: UniversalFile, function: Function, coherence: Function | None) -> MeasuredFrf:
    """Read one function of a universal file, in SI and for the positive sense of both directions."""
    abscissae, values = file.values(function)
    response = function.response
    reference = function.reference
    name = f"{response} / {reference}" if response.node else text.excerpt(function.label("id1"))
    if not np.iscomplexobj(values):
        raise InputError("has no phase. Export it with complex values.", f"{file.path}, {name}")
    if (response.direction < 0) != (reference.direction < 0):
        values = -values

    top, bottom, gain = _stated_units(function)
    warnings = []
    if not (top and bottom):
        top = top or function.quantity("ordinate")
        bottom = bottom or function.quantity("orddenom")
        if top and bottom:
            warnings.append(f"{file.path} states no unit, so {top}/{bottom} is assumed.")

    to_hertz = hertz_in(function.label("abscissa_axis_units_lab")) or 1.0
    frf = MeasuredFrf(
        name=name or f"function {function.index + 1}",
        frequencies=abscissae * to_hertz,
        values=values * gain,
        kind=None,
        unit="",
        response=Point(response.node, abs(response.direction)),
        reference=Point(reference.node, abs(reference.direction)),
        coherence=_coherence_values(file, coherence, len(values)),
        warnings=tuple(warnings),
    )
    return in_si(frf, top, bottom)


def _stated_units(function: Function) -> tuple[str, str, float]:
    """Return the units of the response and of the force, and the factor that gives the values in them.

    The format states the two apart, but some writers put the whole ratio in the response's place.
    """
    top = function.unit("ordinate")
    bottom = function.unit("orddenom")
    top_name, bottom_in_top = split_ratio(top.name)
    if bottom_in_top:
        return top_name, bottom_in_top, top.gain
    return top_name, bottom.name, top.gain / bottom.gain


def _coherence_values(file: UniversalFile, coherence: Function | None, lines: int) -> Array | None:
    """Return a coherence's values, if there is one and it has so many `lines`."""
    if coherence is None:
        return None
    _, values = file.values(coherence)
    return values.real if len(values) == lines else None
