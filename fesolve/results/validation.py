"""The result of `validate`: our values beside the references."""

from fesolve.results.base import Result, Row
from fesolve.results.display.tables import (
    PERCENT,
    Cells,
    Table,
    either,
    number,
    rounded,
    table,
    word,
)

# For each kind of reference, its table's title and note.
KINDS = {
    "measured": (
        "Against measurement",
        "None of the cracked rotors here is known well enough to test a model, so crack results are "
        "verified against calculation only. Sinha's values are read at second hand.",
    ),
    "closed form": ("Against closed forms", ""),
    "published": (
        "Against published calculations",
        "Friswell's values are as ROSS quotes them, and Shin and Cai's as easigrow tabulates them.",
    ),
    "separate program": (
        "Against separately written programs",
        "These are checks between two calculations, not measurements. Compliances are made "
        "dimensionless with Young's modulus E and the radius R.",
    ),
    "between models": (
        "Between our own models",
        "In each row, the model named last gives the reference value.",
    ),
    "not reproduced": (
        "Published calculations that we do not reproduce",
        "No tolerance is claimed for these. Each note says what may explain the difference.",
    ),
}


class Reference(Row):
    """A value that we are held to.

    `difference` and `tolerance` are relative. A value that is known not to reproduce has no
    tolerance, and its `note` says why.
    """

    kind: str
    source: str
    quantity: str
    expected: float
    computed: float | None
    difference: float | None
    tolerance: float | None
    passed: bool | None
    note: str | None


class ValidationResult(Result):
    """Every reference value, recomputed.

    Attributes:
        references: Each expected value, beside the computed one.
        passed: Whether all that have a tolerance are within it.
    """

    is_calculated = False
    csv_names = ("references",)

    command: str = "validate"
    references: list[Reference]
    passed: bool

    def to_findings(self) -> list[str]:
        """How many values are within their tolerance, which are not, and how many have none."""
        held = [row for row in self.references if row.passed is not None]
        missed = [f"{row.source}, {row.quantity}" for row in held if not row.passed]
        findings = [f"{len(held) - len(missed)} of {len(held)} values are within their tolerance."]
        if missed:
            findings.append(f"Missed: {'; '.join(missed)}.")
        if len(held) < len(self.references):
            findings.append(
                f"Another {len(self.references) - len(held)} have no tolerance. They are known "
                "disagreements, and their notes say what may explain them."
            )
        return findings

    def to_facts(self) -> dict[str, str]:
        """Whether all is well."""
        return {"All references met": either(self.passed, "yes", "NO")}

    def to_tables(self, brief: bool = False) -> list[Table]:
        """One table for each kind of reference."""
        tables = []
        for kind, (title, note) in KINDS.items():
            lines = [_reference_cells(row) for row in self.references if row.kind == kind]
            if lines:
                tables.append(table(title, lines, [note] if note else []))
        return tables


def _reference_cells(row: Reference) -> Cells:
    off = "" if row.difference is None else f"{rounded(PERCENT * row.difference, 3):+.3f}"
    return {
        "Source": row.source,
        "Quantity": row.quantity,
        "Expected": f"{row.expected:.6g}",
        "Computed": number(row.computed),
        "Off, %": off,
        "Tolerance, %": f"{PERCENT * row.tolerance:g}" if row.tolerance else "",
        "Met": either(row.passed, "yes", "MISSED") or ("no" if row.kind == "measured" else ""),
        "Note": word(row.note),
    }


def validation_page(result: ValidationResult) -> str:
    """The tables as the manual's page, in Markdown."""
    lines = [
        "# Validation",
        "",
        "This page compares fesolve with measurements, closed forms, published calculations and other "
        "programs. Each row gives the reference value, ours, their difference in per cent, and the "
        "tolerance that the row must meet. A row without a tolerance is a known disagreement, and "
        "its note says what may explain it. `fesolve validate --markdown` writes the page, and exits "
        "with status 1 if a row misses its tolerance.",
    ]
    for section in result.to_tables():
        lines += ["", f"## {section.title}", ""]
        lines += [f"{note}\n" for note in section.notes]
        rule = ["---"] * len(section.headers)
        lines += [f"| {' | '.join(row)} |" for row in (section.headers, rule, *section.rows)]
    return "\n".join(lines)
