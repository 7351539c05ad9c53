"""Where Maven Central's files come from, according to the user's Maven settings."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from fnmatch import fnmatch
from pathlib import Path
from urllib.parse import quote, urlsplit
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from jgo.constants import MAVEN_CENTRAL_URL

from stablelattice.base.errors import Fault, InputError

_PATTERNS_OF_CENTRAL = {"central", "*", "external:*"}


@dataclass(frozen=True, slots=True)
class Repository:
    """Maven Central, or its mirror. Any field may hold a password."""

    url: str = field(repr=False)
    login: tuple[str, str] | None = field(default=None, repr=False)
    headers: dict[str, str] = field(default_factory=dict, repr=False)
    proxy: str | None = field(default=None, repr=False)

    def __str__(self) -> str:
        return re.sub(r"//.*@", "//", self.url)


def central() -> Repository:
    """The repository that Maven would use in place of Central, with its login and proxy."""
    settings = Element("settings")
    for file in filter(Path.is_file, _settings_files()):
        settings.extend(_parsed(file))
    mirror = _mirror(settings)
    url = MAVEN_CENTRAL_URL if mirror is None else _text(mirror, "url").rstrip("/")
    name = "central" if mirror is None else _text(mirror, "id")
    servers = (s for s in settings.findall("{*}servers/{*}server") if _text(s, "id") == name)
    server = next(servers, Element("server"))
    headers = server.findall("{*}configuration/{*}httpHeaders/{*}property")
    return Repository(
        url,
        _login(server),
        {_text(header, "name"): _text(header, "value") for header in headers},
        _proxy(settings, urlsplit(url).hostname or ""),
    )


def _settings_files() -> list[Path]:
    """The user's settings, then those of an installed Maven."""
    installed = filter(None, map(os.environ.get, ("MAVEN_HOME", "M2_HOME")))
    folders = [Path.home() / ".m2", *(Path(home, "conf") for home in installed)]
    return [folder / "settings.xml" for folder in folders]


def _parsed(file: Path) -> Element:
    try:
        return ElementTree.parse(file).getroot()
    except (ElementTree.ParseError, OSError) as error:
        cause = f"cannot read these Maven settings: {error}"
        raise InputError([Fault(cause, file=str(file))]) from None


def _text(element: Element, child: str) -> str:
    text = element.findtext(f"{{*}}{child}", "").strip().replace("${user.home}", str(Path.home()))
    return re.sub(r"\$\{env\.(\w+)\}", lambda found: os.environ.get(found[1], found[0]), text)


def _mirror(settings: Element) -> Element | None:
    """As in Maven, a mirror of exactly `central` comes before one that matches by a pattern."""
    mirrors = settings.findall("{*}mirrors/{*}mirror")
    for mirror in sorted(mirrors, key=lambda each: _text(each, "mirrorOf") != "central"):
        patterns = {pattern.strip() for pattern in _text(mirror, "mirrorOf").split(",")}
        if patterns & _PATTERNS_OF_CENTRAL and "!central" not in patterns:
            return mirror
    return None


def _login(entry: Element) -> tuple[str, str] | None:
    username = _text(entry, "username")
    return (username, _text(entry, "password")) if username else None


def _proxy(settings: Element, host: str) -> str | None:
    for proxy in settings.findall("{*}proxies/{*}proxy"):
        direct = re.split(r"\s*[|,]\s*", _text(proxy, "nonProxyHosts"))
        if _text(proxy, "active") != "false" and not any(fnmatch(host, each) for each in direct):
            login = ":".join(quote(part, safe="") for part in _login(proxy) or ())
            place = f"{_text(proxy, 'host')}:{_text(proxy, 'port') or 8080}"
            return f"http://{login}@{place}" if login else f"http://{place}"
    return None
