"""How large an input may be. Each limit is well above a market of a million agents."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

from stablelattice.errors import Fault, InputError

MOST_BYTES = 4 * 1024**3
"""Of one file, and of a workbook once it is unpacked."""

MOST_ENTRIES = 200_000_000
"""Cells in a table, or values in a document once its aliases are expanded."""

MOST_AGENTS = 20_000_000
"""On one side, where a file declares a number instead of listing them."""

MOST_DEPTH = 32
"""Lists and mappings inside each other. A market needs six."""

MOST_FAULTS = 200
"""Reported at once. Each may cost a search for the nearest valid name."""


def refusal(file: str | None, cause: str, place: str | None = None) -> InputError:
    """The error for a fault that stops the reading of `file`."""
    return InputError([Fault(cause, file=file, place=place)])


def refuse(faults: Iterable[Fault]) -> None:
    """Raise one error with `faults`, if there are any."""
    shown = list(islice(faults, MOST_FAULTS + 1))
    if len(shown) > MOST_FAULTS:
        cause = f"there are more faults than these {MOST_FAULTS}"
        shown[MOST_FAULTS] = Fault(cause, file=shown[MOST_FAULTS].file)
    if shown:
        raise InputError(shown)
