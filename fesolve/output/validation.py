"""The references as tables, and as a page of the manual."""

from typing import Any

from fesolve.output.cells import Column, Table, field, table, word

KINDS = {
    "measured": (
        "Against measurement",
        "This shaft is intact. Crack results are verified against calculation only.",
    ),
    "closed form": ("Against closed forms", ""),
    "published": (
        "Against published calculations",
        "Friswell's values are as ROSS quotes them, and Shin and Cai's as easigrow tabulates them.",
    ),
    "separate program": (
        "Against separately written programs",
        "These are checks between two calculations, not measurements. Compliances are times E "
        "and powers of R.",
    ),
    "between models": ("Between our own models", "The model named last is the one expected."),
    "not reproduced": (
        "Published values that do not reproduce",
        "Yadao's peak amplitudes do not reproduce either: they are about twice ours.",
    ),
}


def validation_tables(result: Any) -> list[Table]:
    columns: list[Column] = [
        ("Source", word("source")),
        ("Quantity", word("quantity")),
        ("Expected", lambda row: f"{row.expected:.6g}"),
        ("Computed", field("computed")),
        (
            "Off, %",
            lambda row: (
                "" if row.difference is None else f"{round(100 * row.difference, 3) + 0.0:+.3f}"
            ),
        ),
        ("Tolerance, %", lambda row: f"{100 * row.tolerance:g}" if row.tolerance else ""),
        ("Met", lambda row: {True: "yes", False: "MISSED", None: ""}[row.passed]),
        ("Why", word("note")),
    ]
    return [
        own
        for kind, (title, note) in KINDS.items()
        for own in table(
            title,
            [row for row in result.references if row.kind == kind],
            columns,
            [note] * bool(note),
        )
    ]


def validation_page(result: Any) -> str:
    lines = [
        "# Validation",
        "",
        "This page is the output of `fesolve validate --markdown`, which exits 1 if a value is missed.",
    ]
    for own in validation_tables(result):
        rows = [own.headers, ["---"] * len(own.headers), *own.rows]
        lines += [
            "",
            f"## {own.title}",
            "",
            *(f"{note}\n" for note in own.notes),
            *(f"| {' | '.join(row)} |" for row in rows),
        ]
    return "\n".join(lines)
