"""A server's folder, and what that tells of its process, its port and its password."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path

import platformdirs
import psutil

from graph.server.disk import write_whole

HOST = "127.0.0.1"
DEFAULT_PORT = 7687
USER = "neo4j"


class Home:
    """Neo4j keeps data/ and logs/ here. Our own files are in managed/."""

    def __init__(self, folder: Path | None = None) -> None:
        default = platformdirs.user_data_path("stablelattice", appauthor=False) / "neo4j"
        self.folder = (folder or default).expanduser().resolve()
        self.data = self.folder / "data"
        self.managed = self.folder / "managed"
        self.password_file = self.managed / "password"
        self.pid_file = self.managed / "neo4j.pid"
        self.log_file = self.managed / "console.log"
        self.argument = f"--home-dir={self.folder}"
        """On the server's command line, where it tells the server from every other process."""

    @classmethod
    def serving(cls, port: int) -> Home | None:
        """The home of the server that this user has running on `port`."""
        folder = _read(_signpost(port))
        home = cls(Path(folder)) if folder else None
        return home if home and home.port == port and home.process() else None

    @property
    def port(self) -> int:
        """The port of the last start."""
        return _number(self.managed / "port") or DEFAULT_PORT

    @property
    def uri(self) -> str:
        return uri(self.port)

    @property
    def password(self) -> str | None:
        """The password that was made for it. One that the user chose is never kept."""
        return _read(self.password_file)

    @property
    def has_data(self) -> bool:
        return (self.data / "databases" / "system").exists()

    def process(self) -> psutil.Process | None:
        """The server. After a crash or a reboot its id may be nobody's, or another program's."""
        with suppress(psutil.Error, OverflowError):
            if pid := _number(self.pid_file):
                process = psutil.Process(pid)
                return process if self.argument in process.cmdline() else None
        return None

    def holds(self, port: int) -> bool:
        """Whether it is this server that a connection to `port` would reach just now."""
        process = self.process()
        with suppress(psutil.Error):
            sockets = process.net_connections("tcp4") if process else []
            return any(s.status == psutil.CONN_LISTEN and s.laddr == (HOST, port) for s in sockets)
        return False

    def record(self, pid: int, port: int) -> None:
        write_whole(self.pid_file, b"%d\n" % pid)
        write_whole(self.managed / "port", b"%d\n" % port)
        write_whole(_signpost(port), bytes(self.folder))

    def forget_process(self) -> None:
        self.pid_file.unlink(missing_ok=True)
        if _read(_signpost(self.port)) == str(self.folder):
            _signpost(self.port).unlink(missing_ok=True)


def uri(port: int) -> str:
    return f"bolt://{HOST}:{port}"


def _signpost(port: int) -> Path:
    """The file that leads from a port to a home, wherever that is."""
    return platformdirs.user_state_path("stablelattice", appauthor=False) / "ports" / str(port)


def _read(file: Path) -> str | None:
    try:
        return os.fsdecode(file.read_bytes()).removesuffix("\n") or None
    except OSError:
        return None


def _number(file: Path) -> int | None:
    text = _read(file) or ""
    return int(text) if text.isdecimal() else None
