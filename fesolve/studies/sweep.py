"""One analysis over many cases, and over finer and finer meshes."""

import logging
import tempfile
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from fesolve.api.arguments import read_count
from fesolve.api.job import Output, Task
from fesolve.case.reader import CaseLike, load_case
from fesolve.errors import InputError, SolverError, choose
from fesolve.machine import usable_cores
from fesolve.models.registry import MODELS
from fesolve.output.csv_files import as_text
from fesolve.output.folder import Folder
from fesolve.output.paraview import collection
from fesolve.results import Failure, SweepResult
from fesolve.studies.convergence import FEWEST_MESHES, convergence_rows, convergence_warnings
from fesolve.studies.design import Study, StudyLike, read_study
from fesolve.studies.dispatch import require_dask, run_points
from fesolve.studies.orders import Plan, make_plan
from fesolve.studies.store import Store
from fesolve.studies.table import Gathered, as_frame, gather

if TYPE_CHECKING:
    from pandas import DataFrame

log = logging.getLogger(__name__)

MOST_WORKERS = 512
MOST_LISTED_FAILURES = 30


def sweep(
    study: StudyLike,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    values: Mapping[str, Any] | None = None,
    output: Output = None,
) -> SweepResult:
    """Run one analysis over many cases, and gather the answers in one table.

    Each point is stored as it finishes, and one that `output` holds already is not solved again.
    A point that fails gets a row with its reason, and the others go on.

    Args:
        study: A sweep file, or a mapping with its keys: `case`, `vary`, and the others of
            `docs/sweeps.md`. It may span up to 100 000 points.
        workers: How many local processes solve points. By default, one for each usable core.
        scheduler: The address of a Dask cluster to use instead, such as "tcp://HOST:8786".
        values: Changes to the case for every point, by the paths that `--set` takes.
        output: The results folder. By default, a new temporary one.

    Returns:
        How many points were solved, reused and failed, and the path of their table.
        `frame("table")` reads that table.

    Raises:
        InputError: If the study is not valid, or every point is refused.
        OutOfReach: If Dask or PyArrow is not installed.
        SolverError: If no point is solved, or the cluster fails. Finished points are kept.

    Example:
        >>> import fesolve
        >>> vary = {"lumped.mass": ["2 kg", "8 kg"]}
        >>> result = fesolve.sweep({"case": "shravankumar-2dof", "vary": vary}, workers=1)
        >>> table = result.frame("table")
        >>> table[table["mode"] == 2].frequency_hz.round(1).tolist()
        [63.8, 31.9]
    """
    settings, case = read_study(study, values)
    if workers is not None and scheduler:
        raise InputError("are local. With --scheduler, the cluster brings its own.", "workers")
    workers = usable_cores() if workers is None else read_count(workers, "workers", MOST_WORKERS)
    require_dask()
    title = {"name": settings.name} if settings.name else {}
    folder = output or tempfile.mkdtemp(prefix="fesolve-sweep-")
    task = Task(SweepResult, case.to_dict() | title, folder)
    assert task.folder is not None
    plan = make_plan(settings, case)

    store = Store(task.folder.path)
    with store.locked():
        unsolved = {key: order for key, order in plan.orders.items() if not store.is_final(key)}
        if unsolved:
            run_points(unsolved, store, settings.timeout, min(workers, len(unsolved)), scheduler)
        log.info("Making the table")
        gathered = gather(plan, store)
        frame = as_frame(gathered.rows)
        _write_tables(task.folder, frame, gathered)
        result = _summary(settings, plan, gathered, frame, set(unsolved), task.folder)
        result = task.finish(result)

    if result.failed == len(plan.points):
        is_bad_input = all(status.refused for status in gathered.statuses)
        error = InputError if is_bad_input else SolverError
        raise error(f"No point was solved. The first: {result.failures[0].reason}")
    return result


def convergence(
    case: CaseLike,
    *,
    refinements: Sequence[float] = (1, 1.3, 1.7, 2.2),
    modes: int | None = None,
    model: str = "solid",
    workers: int | None = 1,
    output: Output = None,
) -> SweepResult:
    """Solve the modes on finer and finer meshes, and estimate what they tend to.

    Each frequency and crack shift is fitted by f = f∞ + C hᵖ, where h is the size of the elements.

    Args:
        case: The rotor: a `Case`, a case file or the name of an example.
        refinements: How many times finer each mesh is than the model's coarse one. Three or more.
        modes: How many modes to follow. By default six, or seven to complete a pair.
        model: Any model that has a mesh, such as "solid" or "beam".
        workers: How many meshes to solve at once. None is one for each usable core.
        output: The results folder. By default, a new temporary one.

    Returns:
        A sweep's result. Its `convergence` gives, for each mode, the observed order p, the limit
        f∞, and a bound on the finest mesh's error, in Hz or as a part of the frequency.

    Raises:
        InputError: If there are fewer than three meshes, or the model has none.
        SolverError: If no mesh is solved.

    Example:
        >>> import fesolve
        >>> result = fesolve.convergence("nahvi-plain-shaft", model="beam", modes=2)
        >>> first = result.convergence[0]
        >>> first.quantity, bool(first.error < 1e-4 * first.finest)
        ('frequency_hz', True)
    """
    if len(set(refinements)) < FEWEST_MESHES:
        raise InputError(f"{list(refinements)} are too few. Give three or more.", "refinements")
    case = load_case(case)
    models = {known.name: known for known in MODELS}
    name = choose(model, models, "model")
    meshes = models[name].refinement(refinements)
    study = {
        "case": case,
        "model": name,
        "options": {"modes": modes},
        "set": meshes.fixed,
        "vary": {meshes.key: meshes.values},
    }
    return sweep(study, workers=workers, output=output)


def _summary(
    study: Study,
    plan: Plan,
    gathered: Gathered,
    frame: "DataFrame",
    solved: set[str],
    folder: Folder,
) -> SweepResult:
    """The result of a sweep that has just `solved` the orders with these keys."""
    failures = []
    done = 0
    for index, status in enumerate(gathered.statuses):
        if status.error:
            label = plan.points[index].label
            failures.append(Failure(point=index + 1, values=label, reason=status.error))
        elif plan.keys[index] in solved:
            done += 1

    limits = convergence_rows(frame, [column.header for column in plan.columns])
    return SweepResult(
        model=study.model.lower() if study.model else None,
        study=study.model_dump(
            mode="json", exclude={"case", "vary"}, exclude_defaults=True, fallback=str
        ),
        done=done,
        failed=len(failures),
        reused=len(plan.points) - done - len(failures),
        table=str((folder.path / "table.csv").absolute()),
        failures=failures[:MOST_LISTED_FAILURES],
        convergence=limits,
        axes=[column.axis() for column in plan.columns],
        warnings=_point_warnings(gathered, len(failures)) + convergence_warnings(limits),
    )


def _point_warnings(gathered: Gathered, failed: int) -> list[str]:
    """How many points failed, and how many carry warnings of their own."""
    warnings = []
    if failed:
        warnings.append(
            f"{failed} of the points failed. The table's column 'error' gives each reason."
        )
    by_point = {row["point"]: row["warnings"] for row in gathered.rows if row.get("warnings")}
    if by_point:
        commonest, _ = Counter(by_point.values()).most_common(1)[0]
        warnings.append(
            f"{len(by_point)} of the points carry warnings, which the table has. The commonest: "
            f"{commonest}"
        )
    return warnings


def _write_tables(folder: Folder, frame: "DataFrame", gathered: Gathered) -> None:
    """The table as CSV and as Parquet, and the series of fields for ParaView."""
    # A spreadsheet must not take a user's text for a formula.
    texts = {name: frame[name].map(as_text) for name in frame if frame[name].dtype.kind == "O"}
    with folder.file("table.csv") as path:
        frame.assign(**texts).to_csv(path, index=False)
    with folder.file("table.parquet") as path:
        frame.to_parquet(path, index=False)
    for name, files in gathered.series.items():
        folder.write_text(f"{name}.pvd", collection(files))
