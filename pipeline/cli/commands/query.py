"""The `query` command."""

from __future__ import annotations

import json
import logging
import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import typer

from graph import open_store, run_query
from graph.cypher.values import as_text
from graph.queries.catalogue import named_queries, named_query
from graph.stores.store import DEFAULT_TIMEOUT
from pipeline.cli.output import Format, FormatOption, notice, print_json, print_lines
from pipeline.cli.storing import StoreOption
from pipeline.reports.phrases import table
from stablelattice.base.errors import InputError

_NAME = typer.Argument(metavar="[NAME]", show_default=False, help="A query of the catalogue.")
_MARKET = typer.Option(metavar="M", help="The market; not needed if the store holds only one.")
_PARAM = typer.Option("--param", metavar="K=V", help="A parameter's value; may be repeated.")
_CYPHER = typer.Option(metavar="TEXT", help="Run this read-only Cypher instead.")
_LIST = typer.Option("--list", help="List the catalogue.")
_PRINT = typer.Option("--print", help="Print the query's Cypher, with the given values written in.")
_TIMEOUT = typer.Option(metavar="SECONDS", help="Stop a query that takes longer.")


def query(
    name: Annotated[str | None, _NAME] = None,
    market: Annotated[str | None, _MARKET] = None,
    param: Annotated[list[str] | None, _PARAM] = None,
    cypher: Annotated[str | None, _CYPHER] = None,
    list_them: Annotated[bool, _LIST] = False,
    print_it: Annotated[bool, _PRINT] = False,
    timeout: Annotated[float, _TIMEOUT] = DEFAULT_TIMEOUT,
    store: StoreOption = None,
    format: FormatOption = Format.TEXT,
) -> None:
    """Ask the store a named query, or your own Cypher. With neither, list the named queries."""
    given = _parameters(param or [], market)
    if (name is not None) + (cypher is not None) + list_them > 1:
        raise InputError("give only one of a query's name, --cypher and --list")
    if print_it and name is None:
        raise InputError("--print needs the name of a query")
    if cypher is not None:
        values = {k: v if k == "market" else _guessed(v) for k, v in given.items()}
        logging.getLogger("graph.cypher").setLevel(logging.ERROR)  # Its notices follow the rows.
        with open_store(store) as opened:
            rows = opened.cypher(cypher, values, timeout)
            if not opened.exists:
                notice(f"note: there is no store at {opened.address} yet, so the graph is empty")
        _print_rows(rows, rows.columns, format)
        notice(*(f"note: {text}" for text in rows.notices))
    elif name is None:
        _print_catalogue(format)
    elif print_it:
        _print_query(name, named_query(name).pasteable(given), format)
    else:
        named_query(name)
        with open_store(store) as opened:
            answer = run_query(opened, name, given.pop("market", None), given, timeout)
        _print_rows(answer.rows, answer.columns, format, plain=True)
        notice(*(f"note: {text}" for text in answer.notices))


def _parameters(assignments: Sequence[str], market: str | None) -> dict[str, str]:
    given = {} if market is None else {"market": market}
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        if not (key and equals):
            raise InputError(f"--param takes K=V, as in agent=ana, not {assignment!r}")
        if key in given:
            raise InputError(f"the parameter {key} is given twice")
        given[key] = value
    return given


def _guessed(text: str) -> object:
    """Free Cypher declares no kinds, so a value is JSON if it is written just as JSON writes it.

    That keeps `007`, `1e3` and `1.50` as text.
    """
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        return text
    if isinstance(value, float) and not math.isfinite(value):
        return text
    return value if isinstance(value, str | list | dict) or json.dumps(value) == text else text


def _print_catalogue(format: Format) -> None:
    rows = [
        {
            "name": each.name,
            "parameters": [parameter.name for parameter in each.parameters],
            "summary": each.summary,
        }
        for each in named_queries().values()
    ]
    _print_rows(rows, list(rows[0]), format, plain=True)


def _print_query(name: str, text: str, format: Format) -> None:
    if format is Format.JSON:
        print_json([{"name": name, "cypher": text}])
    else:
        print_lines(text.splitlines())


def _print_rows(
    rows: Sequence[Mapping[str, Any]], columns: Sequence[str], format: Format, plain: bool = False
) -> None:
    """`plain` cells are for reading, and the others are as Cypher would write them."""
    cell = _plain if plain else as_text
    if format is Format.JSON:
        print_json(rows)
    elif rows:
        print_lines(table(columns, ([cell(row[column]) for column in columns] for row in rows)))
    else:
        print("no rows")


def _plain(value: object) -> str:
    match value:
        case None | []:
            return "-"
        case bool():
            return "yes" if value else "no"
        case float():
            short = f"{value:.4g}"
            return short if float(short) != 1 or value == 1 else repr(value)
        case list():
            return ", ".join(map(_item, value))
    return str(value)


def _item(value: object) -> str:
    """A name that could be taken for two, or for none, is quoted."""
    if isinstance(value, list):
        return f"({_plain(value)})"
    text = str(value)
    is_clear = text != "-" and not set(text) & set(',"')
    return text if is_clear else json.dumps(text, ensure_ascii=False)
