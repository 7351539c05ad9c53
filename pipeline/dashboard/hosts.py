"""The host names under which the dashboard answers.

A web page can point its own name at this machine, and then read whatever answers to that name
(DNS rebinding). It cannot do so with `localhost` or with a numeric address.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from ipaddress import IPv4Address, IPv6Address, ip_address

_HEADER = re.compile(r"(\[[0-9a-f:.]+\]|[\w.-]+)(?::[0-9]{1,5})?")


class Hosts:
    def __init__(self, listening: str, allowed: Iterable[str] = ()) -> None:
        self.listening = _plain(listening)
        self._names = {"localhost", self.listening, *(_name(n) or _plain(n) for n in allowed)}

    @property
    def is_private(self) -> bool:
        """Whether only this machine can connect."""
        address = _numeric(self.listening)
        return self.listening == "localhost" if address is None else address.is_loopback

    @property
    def warning(self) -> str | None:
        if self.is_private:
            return None
        return (
            f"the dashboard has no login: anyone who can reach {self.listening} on this port can "
            "read everything in the store"
        )

    def allows(self, header: str) -> bool:
        name = _name(header)
        if name is None:
            return False
        address = _numeric(name)
        return name in self._names or (
            address is not None and (address.is_loopback or not self.is_private)
        )

    def url(self, port: int) -> str:
        address = _numeric(self.listening)
        name = "localhost" if address is not None and address.is_unspecified else self.listening
        return f"http://{f'[{name}]' if ':' in name else name}:{port}/"


def _name(header: str) -> str | None:
    found = _HEADER.fullmatch(header.lower())
    return _plain(found[1]) if found else None


def _plain(name: str) -> str:
    return name.strip("[]").rstrip(".").lower()


def _numeric(name: str) -> IPv4Address | IPv6Address | None:
    try:
        return ip_address(name)
    except ValueError:
        return None
