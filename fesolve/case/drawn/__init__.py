"""A case whose rotor is read from a geometry file.

The keys that are recognised in the file are added to the case's own tables, so that every model
and every check reads one profile. Only the solid model can also mesh what those keys lack: the
file's "leftovers", such as blades.

- `reading`: the file's keys, once they have been checked against it.
- `tables`: adding those keys to a case, and taking them out again.
- `mass`: the inertia of the leftovers.
- `checks`: refusals and warnings.
"""

from fesolve.case.drawn.checks import (
    check_drawn,
    drawn_warnings,
    has_wet_leftovers,
    name_chords,
    name_leftovers,
    require_keys,
)
from fesolve.case.drawn.mass import unkeyed_bodies, whole_body
from fesolve.case.drawn.reading import drawing_of
from fesolve.case.drawn.tables import (
    SHAPE_TABLES,
    added_shapes,
    as_keys,
    beside_case_file,
    with_drawn_tables,
    without_drawn_tables,
)
