"""What a user can say about a batch."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from graph import DEFAULT_MAX_ELEMENTS
from loaders import ReadOptions
from stablelattice.base.budget import DEFAULT_BUDGET
from stablelattice.base.errors import InputError
from stablelattice.base.names import unknown
from stablelattice.markets.validation import name_faults

_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_PLACEHOLDERS = ("{name}", "{stem}", "{file}", "{folder}")


@dataclass(frozen=True, slots=True, kw_only=True)
class BatchOptions:
    """The flags of `ingest`, under the same names.

    `name` and `prefix` may hold `{name}` (the market's own), `{stem}`, `{file}` and `{folder}`.
    `workers` is by default one for each processor, or on a cluster two for each of its threads.
    `time_limit` is the seconds that one market may take to read, and again to solve.
    """

    reading: ReadOptions = field(default_factory=ReadOptions)
    max_elements: int = DEFAULT_MAX_ELEMENTS
    budget: int = DEFAULT_BUDGET
    name: str | None = None
    prefix: str = ""
    workers: int | None = None
    scheduler: str | None = None
    time_limit: float | None = None
    preferences: bool = False
    stability: Literal["super"] | None = None

    def __post_init__(self) -> None:
        for flag, number, least in (
            ("--workers", self.workers, 1),
            ("--max-elements", self.max_elements, 0),
            ("--budget", self.budget, 0),
        ):
            if number is not None and number < least:
                raise InputError(f"{flag} must be {least} or more, not {number}")
        if self.time_limit is not None and not self.time_limit > 0:
            raise InputError(f"--time-limit must be more than 0 seconds, not {self.time_limit:g}")
        if self.scheduler is not None and not self.scheduler.strip():
            raise InputError("--scheduler is empty; give an address such as tcp://127.0.0.1:8786")
        if self.stability not in (None, "super"):
            raise InputError(f"only --stability super has a lattice to store, not {self.stability}")
        if self.stability and self.reading.tie_break:
            raise InputError("--stability judges the lists as submitted, and takes no --tie-break")
        self._check_template()

    def _check_template(self) -> None:
        for found in _PLACEHOLDER.finditer(self.template):
            if found[0] not in _PLACEHOLDERS:
                raise InputError(unknown("placeholder", found[0], _PLACEHOLDERS))
        for fault in name_faults(self.template):
            raise InputError(f"--name or --prefix: {fault.cause}")

    @property
    def template(self) -> str:
        return self.prefix + ("{name}" if self.name is None else self.name)

    @property
    def gives_one_name(self) -> bool:
        return not _PLACEHOLDER.search(self.template)

    def name_for(self, own_name: str, path: Path) -> str:
        parts = {"name": own_name, "stem": path.stem, "file": path.name, "folder": path.parent.name}
        name = _PLACEHOLDER.sub(lambda found: parts[found[1]], self.template)
        return unicodedata.normalize("NFC", name)
