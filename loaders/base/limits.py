"""How large an input may be. Each limit is well above a market of a million agents."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

from stablelattice.base.errors import Fault, InputError

MOST_BYTES = 4 * 1024**3
"""Of one file, and of a workbook once it is unpacked."""

MOST_PACKING = 200
"""How many times its own size a workbook may unpack to, once that is more than 64 MiB."""

MOST_CELLS = 500_000_000
"""Rows times columns of a table, empty cells included."""

MOST_SHEET_CELLS = 100_000_000
"""The same for a workbook's sheet, where an empty cell takes far more memory."""

MOST_SPARSE_CELLS = 32_000_000
"""Past this, a sheet may not span more cells than it has bytes, once unpacked."""

MOST_ENTRIES = 200_000_000
"""Values in a file once YAML's aliases or PrefLib's multiplicities are expanded."""

MOST_ALIASING = 1000
"""How many times the values written in a YAML file its aliases may add, past a million."""

MOST_AGENTS = 10_000_000
"""Voters in a PrefLib file."""

MOST_COMPLETED = 10_000_000
"""Entries on one side once `--unlisted last` has made its lists whole."""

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
