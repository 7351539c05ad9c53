"""Which store an address names, and how to show that without its password."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

from stablelattice.base.errors import InputError

DEFAULT_FOLDER = "stablelattice.db"

_SERVER = re.compile(
    r"(?P<scheme>(?:bolt|neo4j)(?:\+s|\+ssc)?)://(?:(?P<login>.*)@)?"
    r"(?P<host>(?:[\w.-]+|\[[0-9a-f:.]+\])(?::(?P<port>[0-9]{1,5}))?)/?(?P<routing>\?[^@]*)?",
    re.IGNORECASE | re.DOTALL,
)
_MEANT_FOR_A_SERVER = re.compile(
    r"[a-z][\w+.-]+://|(?:bolt|neo4j)(?:\+\w+)?(?::|//)|[\w.-]{2,}:[0-9]+/?$|[^/\\:]{2,}:.*@",
    re.IGNORECASE,
)


@dataclass(frozen=True, slots=True)
class Server:
    """A Neo4j server. `address` holds no login."""

    address: str
    username: str
    database: str | None
    password: str | None = field(repr=False)
    routing: str = field(default="", repr=False)

    @property
    def is_routed(self) -> bool:
        """Whether the driver finds a cluster's leader by itself."""
        return self.address.startswith("neo4j")

    @property
    def is_encrypted(self) -> bool:
        return "+s" in self.address


def locate(address: str | os.PathLike[str] | None) -> Server | Path:
    """The server or the embedded store's folder that `address`, or else the environment, names."""
    if isinstance(address, os.PathLike):
        address = os.fspath(address)
    named = address or os.environ.get("STABLELATTICE_STORE")
    text = named or os.environ.get("NEO4J_URI")
    if not text:
        return Path(DEFAULT_FOLDER)
    found = _SERVER.fullmatch(text.strip())
    if found and 0 < int(found["port"] or 1) < 2**16:
        return _server(found)
    if not named or _MEANT_FOR_A_SERVER.match(text.strip()):
        # The text is not repeated: where it cannot be parsed, neither can its password be found.
        raise InputError(
            f"{'the store' if named else 'NEO4J_URI'} is not a valid address: write "
            "bolt://HOST:PORT, neo4j://HOST:PORT or neo4j+s://HOST:PORT for a server, "
            "or give --store ./FOLDER for an embedded store"
        )
    return Path(text).expanduser()


def _server(found: re.Match[str]) -> Server:
    username, _, password = (found["login"] or "").partition(":")
    return Server(
        f"{found['scheme'].lower()}://{found['host']}",
        unquote(username) or os.environ.get("NEO4J_USERNAME") or "neo4j",
        os.environ.get("NEO4J_DATABASE") or None,
        unquote(password) or os.environ.get("NEO4J_PASSWORD") or None,
        found["routing"] or "",
    )
