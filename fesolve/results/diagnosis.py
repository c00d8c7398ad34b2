"""What the results of all diagnoses share: the verdict, the cracks and their rivals."""

import math
from typing import Literal

from fesolve.results.base import IfAny, Row, Sheet
from fesolve.results.display.figures import Figure, Trace, line, scaled
from fesolve.results.display.tables import (
    MILLI,
    PERCENT,
    Cells,
    Table,
    interval,
    number,
    table,
    word,
)
from fesolve.results.modelled import ModelledResult

Verdict = Literal["intact", "cracked", "undetermined"]
FitQuality = Literal["good", "poor"]

VERDICTS = {
    "intact": "No crack shows.",
    "cracked": "The shaft is cracked.",
    "undetermined": "The measurements do not settle whether or where the shaft is cracked.",
}
LEAST_SHOWN_PROBABILITY = 0.005  # of a cause, in the terminal
MISFIT_TICKS = (0, 6, 30, 100, 1000)  # of Δχ²
LARGEST_SHOWN_MISFIT = 3000


class FoundCrack(Row):
    """A crack that explains the measurements.

    Attributes:
        position_m: Its z.
        depth_m: Its depth a.
        position_interval_m: The 95 % interval of its z. The best answer's spans all equal rivals.
        depth_interval_m: That of its depth.
        relative_depth: Its depth over the shaft's diameter there, a/D.
        angle_deg: The direction of its mouth, if that was fitted.
    """

    position_m: float
    depth_m: float
    position_interval_m: tuple[float, float]
    depth_interval_m: tuple[float, float]
    relative_depth: float
    angle_deg: float | None = None


class Alternative(FoundCrack):
    """An answer that fits about as well as the best. As a crack, it is the first of its `cracks`.

    Attributes:
        cracks: All its cracks.
        chi_squared: Its misfit.
        note: How it differs from the best, such as "the mirror image".
    """

    cracks: list[FoundCrack]
    chi_squared: float
    note: str


class Cause(Row):
    """One account of what has changed, with a crack or without.

    Attributes:
        cause: Its name, such as "crack", "temperature" or "bearing at 20 mm, along x".
        probability: Its share of the probability of all the accounts that were tried.
        kind: "crack" for any account that has one. Otherwise "none", "temperature", "bearing",
            "clamp", "fit", "mass", "bow", "misalignment", "unequal planes" or "runout".
        detail: How large the change would be.
        chi_squared: Its misfit.
    """

    cause: str
    probability: float
    kind: str
    detail: str
    chi_squared: float


class Landscape(Row):
    """How likely a crack is at each place and depth.

    Attributes:
        position_m: The places.
        relative_depth: The depths, as a/D.
        delta_chi_squared: −2 log of the likelihood over the best one's, with a row for each depth.
    """

    position_m: list[float]
    relative_depth: list[float]
    delta_chi_squared: list[list[float]]


class Diagnosis(ModelledResult):
    """Whether a shaft is cracked, where and how deep.

    Attributes:
        verdict: What the measurements allow one to say.
        cracks: The cracks of the best answer.
        alternatives: Other answers that fit about as well.
        fit: Whether the best answer explains the measurements, given their noise.
        chi_squared: Its misfit. None, as `fit` is, for a learner's answer.
        degrees_of_freedom: The number of measurements, less the number of fitted values.
        landscape: How likely a crack is at each place and depth.
        detectable_relative_depth: If no crack was found, the a/D that could typically hide.
        blind_spans_m: The spans of z in which a crack of 0.3 D, beside any that were found, would
            not show.
        causes: The crack and its rivals, the likeliest first.
        next_measurement: What would best tell the two likeliest apart, if both are in question.
    """

    is_calculated = False

    verdict: Verdict
    cracks: list[FoundCrack] = []
    alternatives: list[Alternative] = []
    fit: FitQuality | None
    chi_squared: float | None
    degrees_of_freedom: int
    landscape: IfAny[Landscape | None] = None
    detectable_relative_depth: IfAny[float | None] = None
    blind_spans_m: IfAny[list[tuple[float, float]]] = []
    causes: IfAny[list[Cause]] = []
    next_measurement: IfAny[str | None] = None

    def to_findings(self) -> list[str]:
        """The verdict with its cause, where the cracks are, and what to measure next."""
        findings = [VERDICTS[self.verdict]]
        if self.causes:
            leader = self.causes[0]
            findings[0] += (
                f" The likeliest cause is: {leader.cause} ({PERCENT * leader.probability:.0f} %)."
            )
        if self.cracks:
            findings.append(f"The best fit has {', and '.join(map(_in_words, self.cracks))}.")
        if self.next_measurement:
            findings.append(self.next_measurement)
        return findings

    def to_facts(self) -> dict[str, str]:
        """The verdict and the fit, and then the model."""
        facts: dict[str, str] = {"Verdict": self.verdict}
        if self.causes:
            leader = self.causes[0]
            facts["Likeliest cause"] = f"{leader.cause} ({PERCENT * leader.probability:.0f} %)"
        facts["Places that fit"] = self._places()
        if self.fit and self.chi_squared is not None:
            facts |= fit_fact(self.fit, self.chi_squared, self.degrees_of_freedom)
        facts["Measure next"] = word(self.next_measurement)
        hidden = number(self.detectable_relative_depth, digits=2)
        facts["Typical depth that could hide (a/D)"] = hidden
        facts["Blind to a crack of 0.3 D at (mm)"] = ", ".join(
            f"{MILLI * first:.1f} to {MILLI * last:.1f}" for first, last in self.blind_spans_m
        )
        return facts | super().to_facts()

    def _places(self) -> str:
        """The z of every answer's cracks, if there is more than one answer."""
        if not self.alternatives:
            return ""
        answers = [self.cracks, *(alternative.cracks for alternative in self.alternatives)]
        places = []
        for cracks in filter(None, answers):
            places.append(" and ".join(number(crack.position_m, MILLI, 4) for crack in cracks))
        return f"{', or '.join(dict.fromkeys(places))} mm"

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The cracks, the alternatives and the causes."""
        rivals = []
        for k, alternative in enumerate(self.alternatives, start=1):
            answer = f"{k}: χ² {alternative.chi_squared:.3g}"
            if alternative.note:
                answer += f", {alternative.note}"
            rivals += [_crack_cells(answer, crack) for crack in alternative.cracks]
        best = [_crack_cells("", crack) for crack in self.cracks]
        least = LEAST_SHOWN_PROBABILITY if brief else 0.0
        causes = [_cause_cells(cause) for cause in self.causes if cause.probability >= least]
        return [table("Cracks", best), table("Alternatives", rivals), table("Causes", causes)]

    def to_figures(self) -> list[Figure]:
        """The likelihood over place and depth, with the answers marked."""
        if self.landscape is None:
            return []
        rivals = []
        for alternative in self.alternatives:
            rivals += alternative.cracks
        traces = [
            _likelihood_map(self.landscape),
            _crack_marks("answer", self.cracks, color="red", symbol="x"),
            _crack_marks("alternatives", rivals, color="orange"),
        ]
        caption = (
            "Δχ² is how much worse than the best answer a crack of each place and depth fits, with "
            "any other cracks held. The 95 % region is where Δχ² is below 6."
        )
        return [Figure("Likelihood", traces, "z (mm)", "depth / diameter", caption=caption)]

    def to_csv_files(self) -> dict[str, Sheet]:
        """The tables, and the cracks of every answer. The best is answer 0."""
        header = ["answer"]
        for name in ("position", "depth"):
            header += [f"{name} [m]", f"{name} from [m]", f"{name} to [m]"]
        answers = [self.cracks, *(alternative.cracks for alternative in self.alternatives)]
        lines = []
        for k, cracks in enumerate(answers):
            for crack in cracks:
                position = [crack.position_m, *crack.position_interval_m]
                lines.append([k, *position, crack.depth_m, *crack.depth_interval_m])
        return super().to_csv_files() | {"cracks": [header, *lines] if self.cracks else []}


def fit_fact(fit: FitQuality, chi_squared: float, freedom: int) -> dict[str, str]:
    """How good a fit is, beside the χ² that says so, for `to_facts`."""
    return {"Fit": f"{fit}; χ² {chi_squared:.3g} for {freedom} degrees of freedom"}


def _in_words(crack: FoundCrack) -> str:
    first, last = (number(z, MILLI, 4) for z in crack.position_interval_m)
    shallowest, deepest = (number(a, MILLI, 3) for a in crack.depth_interval_m)
    return f"a crack {shallowest} to {deepest} mm deep, between {first} and {last} mm"


def _crack_cells(answer: str, crack: FoundCrack) -> Cells:
    return {
        "Answer": answer,
        "z mm": number(crack.position_m, MILLI, 4),
        "z mm, 95 % interval": interval(crack.position_interval_m, MILLI, 4),
        "Depth mm": number(crack.depth_m, MILLI, 3),
        "Depth mm, 95 % interval": interval(crack.depth_interval_m, MILLI, 4),
        "a/D": number(crack.relative_depth, digits=3),
        "Angle deg": number(crack.angle_deg, digits=3),
    }


def _cause_cells(cause: Cause) -> Cells:
    return {
        "Cause": cause.cause,
        "Probability %": f"{PERCENT * cause.probability:.1f}",
        "χ²": number(cause.chi_squared, digits=3),
        "Size": cause.detail,
    }


def _likelihood_map(landscape: Landscape) -> Trace:
    """Δχ² in colours that go with log₁₀(1 + Δχ²), since it spans decades."""
    shades = []
    for row in landscape.delta_chi_squared:
        shades.append([round(math.log10(1 + value), 2) for value in row])
    return {
        "type": "heatmap",
        "x": scaled(landscape.position_m, MILLI),
        "y": landscape.relative_depth,
        "z": shades,
        "zmin": 0,
        "zmax": math.log10(1 + LARGEST_SHOWN_MISFIT),
        "zsmooth": "best",
        "colorscale": "YlGnBu",
        "colorbar": {
            "title": {"text": "misfit Δχ²", "side": "right"},
            "tickvals": [math.log10(1 + tick) for tick in MISFIT_TICKS],
            "ticktext": MISFIT_TICKS,
            "len": 0.7,
        },
    }


def _crack_marks(name: str, cracks: list[FoundCrack], **marker: str) -> Trace:
    positions = [MILLI * crack.position_m for crack in cracks]
    depths = [crack.relative_depth for crack in cracks]
    return line(name, positions, depths, mode="markers", marker=marker)
