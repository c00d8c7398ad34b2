"""A table of the five inputs of Yadao 2016, and what a learner makes of each row."""

from pathlib import Path

import numpy as np
from pydantic import TypeAdapter, ValidationError

from fesolve.arrays import Array
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.learners.asking import in_domain
from fesolve.diagnosis.learners.thesis import STOKES
from fesolve.diagnosis.learners.trained import TrainedModel
from fesolve.diagnosis.search.verdict import found_cracks
from fesolve.errors import InputError
from fesolve.parts import units
from fesolve.results import FoundCrack
from fesolve.signals.columns import Column, Columns
from fesolve.signals.grid import Row
from fesolve.signals.sheet import Sheet, open_sheet

MOST_ROWS = 1000
# The names that each of the four relative inputs may have, in the learner's order.
RELATIVE_INPUTS = [
    (f"rel_{short}_{axis}", f"relative_{long}_{axis}", f"{long}_{axis}")
    for short, long in (("freq", "frequency"), ("amp", "amplitude"))
    for axis in "xy"
]
# The names of the last, each with the unit of a bare number.
VISCOSITIES = {"viscosity_st": "St", "viscosity_cst": "cSt", "viscosity": ""}
WANTED = "the thesis's five inputs: rel_freq_x, rel_freq_y, rel_amp_x, rel_amp_y and viscosity_St"
HIGHEST_FREQUENCY = 1.5  # relative; a larger number is in per cent or in Hz


def read_thesis_inputs(path: Path) -> Array:
    """Read the five inputs, as (rows, 5), with the viscosity in St.

    Raises:
        InputError: If a column is missing, or a cell cannot be what its column says.
    """

    def columns_in(header: Columns) -> list[Column]:
        all_names = [*RELATIVE_INPUTS, tuple(VISCOSITIES)]
        found = [[header[name] for name in names if name in header] for names in all_names]
        return [own[0] for own in found] if all(found) else []

    sheet = open_sheet(path, lambda header: bool(columns_in(header)), WANTED)
    *relative, viscosity = columns_in(sheet.columns)
    inputs = []
    for row in sheet.all_rows(MOST_ROWS, "Split it."):
        values = [sheet.plain(row, column) for column in relative]
        values.append(_stokes(sheet, row, viscosity))
        if min(values) <= 0 or max(values[:2]) > HIGHEST_FREQUENCY:
            raise InputError(
                "needs five values above 0, with each frequency as a ratio such as 0.97.",
                sheet.at(row.line),
            )
        inputs.append(values)
    return np.array(inputs)


def _stokes(sheet: Sheet, row: Row, column: Column) -> float:
    value, unit = sheet.quantity(row, column)
    unit = unit or VISCOSITIES[column.name]
    try:
        if unit:
            return TypeAdapter(units.KinematicViscosity).validate_python(f"{value} {unit}") / STOKES
    except ValidationError:
        pass
    raise InputError(
        "needs the unit of a kinematic viscosity, as in the header viscosity [St].",
        sheet.at(row.line, column),
    )


def named_cracks(model: TrainedModel, domain: Domain, inputs: Array) -> list[list[FoundCrack]]:
    """The cracks that the learner names for each row. There are none where no fuzzy rule fires."""
    answers = []
    for guess in model.predict(inputs):
        is_answered = not np.isnan(guess).any()
        answers.append(
            found_cracks(domain, *in_domain(domain, guess, model.margins)) if is_answered else []
        )
    return answers
