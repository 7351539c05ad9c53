"""What a user can say about how to read a market."""

from __future__ import annotations

from dataclasses import dataclass

from stablelattice.errors import InputError


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadOptions:
    """The reading flags of the command line, under the same names."""

    tie_break: str | None = None
    seed: int | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.tie_break not in (None, "name", "lottery"):
            raise InputError(f"--tie-break is name or lottery, not {self.tie_break!r}")
        if self.tie_break == "lottery" and self.seed is None:
            raise InputError("--tie-break lottery needs --seed N, so that the draw can be repeated")

    @property
    def tie_rule(self) -> str | None:
        """The rule as a market records it: `name` or `lottery:SEED`."""
        return f"lottery:{self.seed}" if self.tie_break == "lottery" else self.tie_break
