"""Tables that are filtered, sorted and turned a page at a time, all by the address."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from dash import html

from pipeline.dashboard.opening import search
from pipeline.dashboard.parts import blocks
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, link
from stablelattice.answers.listing import alphabetical

T = TypeVar("T")
T_contra = TypeVar("T_contra", contravariant=True)

PAGE, SHORT_PAGE, _LONG_PAGE = 25, 15, 100
_READ_AT_A_GLANCE = 10


@dataclass(frozen=True)
class Column(Generic[T_contra]):
    """`key` sorts the rows and `text` filters them. `id` is its name in an address."""

    title: str
    show: Callable[[T_contra], Part]
    key: Callable[[T_contra], Any] | None = None
    text: Callable[[T_contra], str] | None = None
    numeric: bool = False
    id: str = ""


def named(
    title: str, text: Callable[[T], str], show: Callable[[T], Part] | None = None, id: str = ""
) -> Column[T]:
    return Column(title, show or text, lambda item: alphabetical(text(item)), text, id=id)


def number(
    title: str, value: Callable[[T], Any], show: Callable[[Any], Part] = "{:,}".format, id: str = ""
) -> Column[T]:
    """`show` is given the value. None is shown as a dash, and sorts as the largest."""

    def key(item: T) -> Any:
        return float("inf") if (known := value(item)) is None else known

    def cell(item: T) -> Part:
        return "–" if (known := value(item)) is None else show(known)

    return Column(title, cell, key, numeric=True, id=id)


def filled(title: str, taken: Callable[[T], tuple[int, int | None]]) -> Column[T]:
    """Bars of how many seats are taken, of a quota that may be 0 or unknown."""

    def share(item: T) -> float:
        seats, quota = taken(item)
        return seats / quota if quota else 0

    return Column(title, lambda item: blocks.bar(share(item), f"{taken(item)[0]:,}"), share)


def table(
    header: Sequence[Part], rows: Iterable[Sequence[Part]], numeric: Iterable[int] = ()
) -> Part:
    """A few rows as given. The columns in `numeric` are set flush right."""
    looks = dict.fromkeys(numeric, "number")
    heads = [
        cell if isinstance(cell, html.Th) else html.Th(cell, scope="col", className=looks.get(at))
        for at, cell in enumerate(header)
    ]
    body = [
        html.Tr([html.Td(cell, className=looks.get(at)) for at, cell in enumerate(cells)])
        for cells in rows
    ]
    whole = html.Table([html.Thead(html.Tr(heads)), html.Tbody(body)])
    return html.Div(whole, className="scrolls")


@dataclass(frozen=True)
class Listing:
    """A long table. The field `name` of the address is its page, and those that start with
    `prefix` are its filter, its order and its rows to a page."""

    here: Address
    name: str
    size: int = PAGE
    prefix: str | None = None
    filter: str = "Filter"
    """The label of its filter, if it is to have one."""

    def of(self, items: Sequence[T], *columns: Column[T], at: T | None = None) -> Part:
        """`at` is the item whose page is shown unless another is asked for."""
        texts = [column.text for column in columns if column.text]
        typed = self._get("find").strip()
        rows = self._sorted(search.found(typed, items, texts) if typed else items, columns)
        size = _LONG_PAGE if self._get("rows") == "more" else self.size
        last = max(1, -(-len(rows) // size))
        usual = rows.index(at) // size + 1 if at is not None and at in rows else 1
        page = min(last, self.here.number(self.name) or usual)
        cells = ([c.show(item) for c in columns] for item in rows[(page - 1) * size : page * size])
        header = [self._head(place, c, len(items) > 1) for place, c in enumerate(columns)]
        numeric = [place for place, column in enumerate(columns) if column.numeric]
        wants_filter = texts and self.filter and (typed or len(items) > _READ_AT_A_GLANCE)
        return html.Div(
            [
                self._form(typed, len(rows), len(items)) if wants_filter else None,
                table(header, cells, numeric) if rows else None,
                self._pager(page, last, size, len(rows)) if len(rows) > self.size else None,
            ]
        )

    def _field(self, setting: str) -> str:
        return (f"{self.name}-" if self.prefix is None else self.prefix) + setting

    def _get(self, setting: str) -> str:
        return self.here.get(self._field(setting))

    def _with(self, **settings: str | None) -> Address:
        """From the first page again."""
        changes = {self._field(setting): value for setting, value in settings.items()}
        return self.here.but(**changes, **{self.name: None})

    def _sorted(self, items: Sequence[T], columns: Sequence[Column[T]]) -> Sequence[T]:
        for place, column in enumerate(columns):
            if column.key and self._get("sort") == (column.id or str(place)):
                return sorted(items, key=column.key, reverse=self._get("order") == "descending")
        return items

    def _head(self, place: int, column: Column[T], sortable: bool) -> Part:
        if not (column.key and sortable):
            return column.title
        id = column.id or str(place)
        current, descending = self._get("sort") == id, self._get("order") == "descending"
        down = not descending if current else column.numeric
        address = self._with(sort=id, order="descending" if down else None)
        state = "descending" if descending else "ascending"
        return html.Th(
            link(column.title, address, data_key=f"sort {id}"),
            scope="col",
            className="number" if column.numeric else None,
            **blocks.attributes(aria_sort=state if current else None),
        )

    def _form(self, typed: str, shown: int, total: int) -> Part:
        unfiltered = self._with(find=None)
        said = [f"{shown:,} of {total:,} rows. ", link("Show all", unfiltered)]
        return blocks.form(
            unfiltered,
            blocks.field(self.filter, self._field("find"), typed, "Part of a name"),
            blocks.button("Search", "button"),
            html.Span(said, className="note") if typed else None,
            look="filter",
        )

    def _pager(self, page: int, last: int, size: int, total: int) -> Part:
        steps = (("First", 1), ("Previous", page - 1), ("Next", page + 1), ("Last", last))
        turns = [
            link(text, self.here.but(**{self.name: to}), data_key=f"{self.name} {text}")
            if 1 <= to <= last and to != page
            else html.Span(text, className="off")
            for text, to in steps
        ]
        other, asked = (_LONG_PAGE, "more") if size == self.size else (self.size, None)
        resize = link(f"{other} a page", self._with(rows=asked), data_key=f"{self.name} rows")
        shown = f"{(page - 1) * size + 1:,}–{min(page * size, total):,} of {total:,} · "
        return html.Div([html.Span([shown, resize], className="place"), *turns], className="pager")
