"""The files that pages offer, each made from an address as the page was."""

from __future__ import annotations

import io
import re

import flask

from graph.cypher.values import as_text
from graph.drawing.svg import svg
from graph.exports import sheets, tables
from pipeline.dashboard.opening.shelf import Shelf
from pipeline.dashboard.pages import is_outdated
from pipeline.dashboard.parts import panels, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.views import cypher
from stablelattice import InputError, StableLatticeError, StoreError


def download(shelf: Shelf, file: str) -> flask.Response:
    here = Address.parse(flask.request.query_string.decode(errors="replace"))
    if file not in ("rows.csv", "matching.csv", "matching.xlsx", "lattice.svg"):
        flask.abort(404)
    try:
        content = _rows(shelf, here) if file == "rows.csv" else _of_a_matching(shelf, here, file)
    except StableLatticeError as error:
        status = 503 if isinstance(error, StoreError) else 400
        return flask.Response(words.sentence(error), status, mimetype="text/plain")
    stem = re.sub(r"[^\w-]+", "_", here.get("market", "store"))[:80]
    return flask.send_file(io.BytesIO(content), as_attachment=True, download_name=f"{stem}-{file}")


def _rows(shelf: Shelf, here: Address) -> bytes:
    found = cypher.answer(shelf, here)
    rows = ([_cell(row[column]) for column in found.columns] for row in found.rows)
    return sheets.csv_bytes(found.columns, rows)


def _cell(value: object) -> object:
    return as_text(value) if isinstance(value, list | dict) else value


def _of_a_matching(shelf: Shelf, here: Address, file: str) -> bytes:
    market, _ = shelf.market(here.get("market"))
    if is_outdated(market, here):
        raise InputError("the market has been replaced since that page was shown; open it again")
    matching = market.matching(here.get("m"))
    if file.endswith(".svg"):
        return svg(market.diagram(matching)).encode()
    table = tables.one_matching(market.lattice, matching)
    if file.endswith(".csv"):
        return sheets.csv_bytes(list(table.columns), table.rows)
    workbook = io.BytesIO()
    which = [f"{panels.claims(c)}." for c in market.candidates if c.matching == matching]
    sheets.write_workbook([table], workbook, [*sheets.about(market.lattice), *which])
    return workbook.getvalue()
