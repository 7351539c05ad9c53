"""Serving the dashboard."""

from __future__ import annotations

import logging
import os
import socket

import flask
from waitress.server import create_server

from pipeline.dashboard.hosts import Hosts
from stablelattice import InputError


def listen(hosts: Hosts, port: int) -> socket.socket:
    """Take the port, so that a fault with it is known before any market is solved."""
    family = socket.AF_INET6 if ":" in hosts.listening else socket.AF_INET
    if not hosts.listening:
        raise InputError("--host is empty; give an address such as 127.0.0.1")
    try:
        return socket.create_server((hosts.listening, port), family=family)
    except (OSError, TypeError) as error:
        number = getattr(error, "errno", None) or 0
        cause = os.strerror(number) if number > 0 else "no such address"
        raise InputError(
            f"cannot listen on {hosts.listening}, port {port}: {cause}; choose another --host or "
            "--port (0 takes any free port)"
        ) from None


def serve(app: flask.Flask, listener: socket.socket) -> None:
    """Answer until Ctrl-C."""
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    create_server(app, sockets=[listener], threads=6, ident="stablelattice").run()
