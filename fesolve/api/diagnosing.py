"""What the commands that look for cracks share: reading their arguments, and starting the job."""

from fesolve.api.arguments import read_fraction, read_quantity
from fesolve.api.job import Job
from fesolve.diagnosis.domain import Domain
from fesolve.errors import InputError
from fesolve.parts import units

Span = tuple[str | float, str | float] | None

LEAST_NOISE = 1e-7
SUSPECT_NOISE = 0.03  # a bare number this large was probably meant in per cent
FAR_PAST_THE_END = 1.5  # lengths of the shaft; such a z was probably meant in mm


def read_noise(noise: str | float) -> float:
    """A relative standard deviation as the user gave it, such as "0.1 %" or 0.001."""
    level = read_fraction(noise, "noise", LEAST_NOISE)
    if level >= SUSPECT_NOISE and "%" not in str(noise):
        raise InputError(
            f'{noise} means {level:.0%}. Write it with its sign, as in "0.1 %".', "noise"
        )
    return level


def start_diagnosis(job: Job, between: Span, is_hinted: bool = False) -> Domain:
    """Do as `search_domain` does, and give the job the beam model."""
    domain = search_domain(job, between, is_hinted)
    job.model("beam")
    return domain


def search_domain(job: Job, between: Span, is_hinted: bool = False) -> Domain:
    """Take the cracks out of the job's case, and say where to search.

    Args:
        job: The command's job.
        between: Two z that bound the search, as the user gave them.
        is_hinted: Whether the command takes a hint from the case's own cracks. If not, a warning
            says that they are set aside.
    """
    job.require_shape()
    domain = Domain.of(job.case, _read_between(between, job.case.length))
    if job.case.open_cracks and not is_hinted:
        job.warnings.append(
            "The case's own cracks are set aside: the search starts from the intact rotor."
        )
    job.case = domain.case
    return domain


def _read_between(between: Span, length: float) -> tuple[float, float] | None:
    if not between:
        return None
    ends = [read_quantity(z, units.length, "between") for z in between]
    if max(ends) > FAR_PAST_THE_END * length:
        raise InputError(
            f'{max(ends):g} m lies far past the shaft. Give a unit, as in "450 mm".', "between"
        )
    return ends[0], ends[-1]
