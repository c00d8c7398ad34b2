"""Which class reads a `[[support]]` of each `kind`.

A new kind of bearing is a subclass of `Support`, with its own `kind` and keys and its own
`coefficients`, and one line in `SUPPORT_KINDS`.
"""

from typing import Annotated, Any

from pydantic import BeforeValidator, SerializeAsAny

from fesolve.errors import choose
from fesolve.parts.journal import Journal
from fesolve.parts.rolling import Rolling
from fesolve.parts.support import Support

SUPPORT_KINDS: dict[str, type[Support]] = {
    "clamped": Support,
    "pinned": Support,
    "bearing": Support,
    "journal": Journal,
    "rolling": Rolling,
}


def _read_by_kind(given: Any) -> Any:
    """Build a table as the class of its kind. `Support` itself refuses whatever has no kind."""
    if not isinstance(given, dict):
        return given
    values = {str(key): value for key, value in given.items()}
    for key, kind in values.items():
        if key.lower() == "kind" and isinstance(kind, str):
            return SUPPORT_KINDS[choose(kind, SUPPORT_KINDS, "kind")](**values)
    return given


# SerializeAsAny writes a subclass's own keys too.
AnySupport = Annotated[SerializeAsAny[Support], BeforeValidator(_read_by_kind)]
