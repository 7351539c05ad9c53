"""The files that pages offer, each made from an address as the page was."""

from __future__ import annotations

import io
import re
from collections.abc import Callable
from functools import partial

import flask

from graph.cypher.values import as_text
from graph.drawing.svg import svg
from graph.exports import sheets, tables
from graph.exports.files import allocation_file
from pipeline.dashboard.opening import variants
from pipeline.dashboard.opening.jobs import PendingError
from pipeline.dashboard.opening.open_market import OpenMarket
from pipeline.dashboard.opening.shelf import Shelf
from pipeline.dashboard.pages import is_outdated
from pipeline.dashboard.parts import origins, panels, requests, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.views import cypher
from pipeline.reports.ties import chances_table
from stablelattice import InputError, StableLatticeError, StoreError


def download(shelf: Shelf, file: str) -> flask.Response:
    here = Address.parse(flask.request.query_string.decode(errors="replace"))
    if file != "rows.csv" and file not in _OF_A_MARKET:
        flask.abort(404)
    try:
        content = _rows(shelf, here) if file == "rows.csv" else _of_a_market(shelf, here, file)
    except StableLatticeError as error:
        status = 503 if isinstance(error, StoreError) else 400
        return flask.Response(words.sentence(error), status, mimetype="text/plain")
    named = "-".join(filter(None, (here.get("market", "store")[:80], here.get("ties")[:40])))
    stem = re.sub(r"[^\w-]+", "_", named)
    return flask.send_file(io.BytesIO(content), as_attachment=True, download_name=f"{stem}-{file}")


def _rows(shelf: Shelf, here: Address) -> bytes:
    found = cypher.answer(shelf, here)
    rows = ([_cell(row[column]) for column in found.columns] for row in found.rows)
    return sheets.csv_bytes(found.columns, rows)


def _cell(value: object) -> object:
    return as_text(value) if isinstance(value, list | dict) else value


def _of_a_market(shelf: Shelf, here: Address, file: str) -> bytes:
    stored, _ = shelf.market(here.get("market"))
    if is_outdated(stored, here):
        raise InputError("the market has been replaced since that page was shown; open it again")
    what_if, faults = requests.changes(stored, here)
    if faults:
        raise InputError(faults[0])
    while True:
        try:
            return _OF_A_MARKET[file](requests.variant(stored, here, what_if), here)
        except PendingError as pending:
            pending.job.ended.wait()


def _allocation(kind: str, market: OpenMarket, here: Address) -> bytes:
    return allocation_file(requests.allocation(market, here), kind)[0]


def _chances(market: OpenMarket, here: Address) -> bytes:
    table = chances_table(variants.lotteries(market, *requests.draws(market, here)).report)
    return sheets.csv_bytes(list(table.columns), table.rows)


def _picture(market: OpenMarket, here: Address) -> bytes:
    return svg(market.diagram(market.matching(here.get("m")))).encode()


def _matching_csv(market: OpenMarket, here: Address) -> bytes:
    table = tables.one_matching(market.lattice, market.matching(here.get("m")))
    return sheets.csv_bytes(list(table.columns), table.rows)


def _matching_workbook(market: OpenMarket, here: Address) -> bytes:
    matching, workbook = market.matching(here.get("m")), io.BytesIO()
    notes = sheets.about(market.lattice) + origins.changes(market)
    notes += [f"{panels.claims(market, c)}." for c in market.candidates if c.matching == matching]
    sheets.write_workbook([tables.one_matching(market.lattice, matching)], workbook, notes)
    return workbook.getvalue()


_OF_A_MARKET: dict[str, Callable[[OpenMarket, Address], bytes]] = {
    "allocation.xlsx": partial(_allocation, "xlsx"),
    "allocation.csv": partial(_allocation, "csv"),
    "chances.csv": _chances,
    "matching.xlsx": _matching_workbook,
    "matching.csv": _matching_csv,
    "lattice.svg": _picture,
}
