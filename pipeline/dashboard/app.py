"""The Dash application: one callback from the address to the page, and the downloads."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import dash
import flask
from dash import ALL, ClientsideFunction, Input, Output, dcc, html

from pipeline.dashboard import pages
from pipeline.dashboard.downloads import download
from pipeline.dashboard.hosts import Hosts
from pipeline.dashboard.opening.shelf import Shelf
from pipeline.dashboard.parts.address import Address

_HERE = Path(__file__).parent
_POLICY = (
    "default-src 'self'; script-src 'self' {hashes}; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


def create_app(shelf: Shelf, hosts: Hosts, home: str | None = None) -> flask.Flask:
    """`home` is the market that the bare address leads to."""
    server = flask.Flask(__name__, static_folder=None)

    @server.before_request
    def admit() -> Any:
        if not hosts.allows(flask.request.headers.get("Host", "")):
            said = "This dashboard does not answer under that host name. See --allow-host.\n"
            return flask.Response(said, 403, mimetype="text/plain")
        if home and flask.request.path == "/" and not flask.request.query_string:
            return flask.redirect(Address().but(market=home).href)
        return None

    server.add_url_rule("/download/<file>", "download", lambda file: download(shelf, file))
    server.add_url_rule("/progress/<id>", "progress", shelf.jobs.progress)
    app = _dash(server, shelf)
    policy = _POLICY.format(hashes=" ".join(app.csp_hashes()))

    @server.after_request
    def confine(response: flask.Response) -> flask.Response:
        response.headers["Content-Security-Policy"] = policy
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "no-referrer"
        return response

    return server


def _dash(server: Any, shelf: Shelf) -> Any:
    app: Any = dash.Dash(
        __name__,
        server=server,
        assets_folder=str(_HERE / "assets"),
        index_string=(_HERE / "index.html").read_text(encoding="utf-8"),
        update_title="",
        suppress_callback_exceptions=True,
        add_log_handler=False,
    )
    app.layout = html.Div([dcc.Store(id="asked"), dcc.Store(id="shown"), html.Div(id="page")])

    def show(asked: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
        content = pages.page(shelf, Address.parse(str(asked["search"])))
        return html.Div(content, key=str(asked["turn"])), asked

    outputs = Output("page", "children"), Output("shown", "data")
    app.callback(*outputs, Input("asked", "data"), prevent_initial_call=True)(show)
    for function, source in (
        ("shown", Input("shown", "data")),
        ("tapped", Input({"chart": ALL}, "clickData")),
    ):
        app.clientside_callback(ClientsideFunction("stablelattice", function), source)
    return app
