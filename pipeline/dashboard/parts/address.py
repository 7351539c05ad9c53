"""A page's address, which holds all of its state, so that a link to it can be shared."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import parse_qsl, urlencode

Value = str | int | Sequence[str] | None

_VARIATION = ("ties", "seats-at", "seats", "without-firm", "without-worker")


def whole_number(text: str) -> int | None:
    return int(text) if text.strip().isdecimal() and len(text) < 19 else None


@dataclass(frozen=True)
class Address:
    fields: tuple[tuple[str, str], ...] = ()

    @classmethod
    def parse(cls, query: str) -> Address:
        return cls(tuple(parse_qsl(query.removeprefix("?"), keep_blank_values=True)))

    def get(self, name: str, default: str = "") -> str:
        """The field's last value, since a form adds its own after those of its address."""
        return (self.all(name) or [""])[-1] or default

    def number(self, name: str) -> int | None:
        return whole_number(self.get(name))

    def all(self, name: str) -> list[str]:
        return [value for key, value in self.fields if key == name]

    def but(self, **changes: Value) -> Address:
        """This address with some fields set, or taken out where the value is None."""
        fields = [field for field in self.fields if field[0] not in changes]
        for name, value in changes.items():
            values = [value] if isinstance(value, str | int) else value or ()
            fields += [(name, str(each)) for each in values]
        return Address(tuple(fields))

    def view(self, name: str, **selection: Value) -> Address:
        """Another view of the same version and variation of the same market."""
        kept = {key: self.get(key) or None for key in ("market", "v")}
        varied = {key: self.all(key) for key in _VARIATION}
        return Address().but(view=name, **kept, **varied, **selection)

    def as_stored(self) -> Address:
        return self.but(**dict.fromkeys(_VARIATION))

    @property
    def href(self) -> str:
        return "?" + urlencode(self.fields, errors="replace")
