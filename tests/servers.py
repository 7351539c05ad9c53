"""A real Neo4j on loopback, for the tests and the benchmarks.

It runs in a container where Docker answers, and otherwise as `stablelattice neo4j start` runs it.
`python -m tests.servers`, which is `make neo4j`, starts one that keeps its data.
"""

import contextlib
import hashlib
import os
import secrets
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import neo4j
import psutil

from graph.server import control, java, release
from graph.server.disk import write_whole
from graph.server.home import DEFAULT_PORT, HOST, USER, Home, uri
from pipeline.cli.output import ProgressLine, notice
from tests.support import COMMAND, ROOT

IMAGE = f"neo4j:{release.VERSION}-community"
QUICK_START = (
    "-XX:TieredStopAtLevel=1",
    "-XX:+UseSerialGC",
    "-Xms256m",
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:-BytecodeVerificationRemote",
)
"""For a Java that lives a minute or two, where the optimising compiler never pays for itself."""


class Server:
    """What the two kinds of server share. `settings` are Neo4j's, and count from the next start."""

    def __init__(self, folder, heap, short_lived=False, port=None, password=None):
        self.home, self.heap, self.short_lived = Home(Path(folder)), heap, short_lived
        self.port = port or free_port()
        self.password = password or secrets.token_hex(12)
        self.address = uri(self.port)
        self.env = {"NEO4J_USERNAME": USER, "NEO4J_PASSWORD": self.password}
        self.settings = {}

    def driver(self):
        return neo4j.GraphDatabase.driver(
            self.address, auth=(USER, self.password), notifications_min_severity="OFF"
        )


class LocalServer(Server):
    _watch = None

    def start(self):
        self._watch = self._watch or stopped_at_exit(self.home)
        options = QUICK_START if self.short_lived else ()
        setup = control.Setup(self.port, self.password, self.heap, options, self.settings)
        with ProgressLine("fetching") as progress:
            control.start(self.home, setup, notice, progress)

    def admin(self, *arguments, folder=None):
        """Run `neo4j-admin` on the stopped server. Its arguments may name files in `folder`."""
        options = f"-Xmx{self.heap}", *QUICK_START
        with self.home.log_file.open("wb") as log:
            tool = java.launch(self.home, options, "org.neo4j.cli.AdminTool", *arguments, log=log)
        if tool.wait():
            raise RuntimeError(f"neo4j-admin failed:\n{self.home.log_file.read_text()[-2000:]}")

    def stop(self):
        control.stop(self.home)

    def kill(self):
        """End the server as `kill -9` does."""
        kill(self.home)

    def discard(self):
        self.kill()
        self.stop()
        if self._watch:
            self._watch.kill()
            self._watch.communicate()


class DockerServer(Server):
    _container = None

    @property
    def _volume(self):
        return f"stablelattice-{hashlib.sha256(bytes(self.home.folder)).hexdigest()[:12]}"

    def start(self):
        from testcontainers.community.neo4j import Neo4jContainer

        self._container = Neo4jContainer(IMAGE, password=self.password)
        self._container.with_volume_mapping(self._volume, "/data", "rw")
        self._container.ports = {"7687/tcp": (HOST, self.port)}
        settings = java.SETTINGS | self.settings
        settings["server.memory.heap.max_size"] = self.heap
        settings["server.bolt.advertised_address"] = f"{HOST}:{self.port}"
        for name, value in settings.items():
            self._container.with_env("NEO4J_" + name.replace("_", "__").replace(".", "_"), value)
        self._container.start()
        with self.driver() as driver:
            driver.execute_query("RETURN 1")

    def admin(self, *arguments, folder=None):
        volumes = {self._volume: {"bind": "/data"}}
        if folder:
            volumes[str(folder)] = {"bind": str(folder), "mode": "ro"}
        _docker().containers.run(IMAGE, ["neo4j-admin", *arguments], volumes=volumes, remove=True)

    def stop(self, patience=60):
        container, self._container = self._container, None
        if container:
            container.get_wrapped_container().stop(timeout=patience)
            container.stop()

    def kill(self):
        self.stop(patience=0)

    def discard(self):
        self.kill()
        for volume in _docker().volumes.list(filters={"name": self._volume}):
            volume.remove(force=True)


def free_port():
    with socket.create_server((HOST, 0)) as probe:
        return probe.getsockname()[1]


def kill(home):
    if process := home.process():
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()
            control.wait_for_end(process)


def stopped_at_exit(home, env=None):
    """A process that stops the server once its input closes, as it does if this one is killed."""
    stop = [*COMMAND, "neo4j", "stop", "--home", home.folder]
    return subprocess.Popen(
        ["/bin/sh", "-c", 'read _; exec "$@" >/dev/null 2>&1', "sh", *stop],
        stdin=subprocess.PIPE,
        cwd=ROOT,
        env=env,
        start_new_session=True,
    )


def _docker():
    import docker

    return docker.from_env(timeout=600)


def _docker_answers():
    if not (os.environ.get("DOCKER_HOST") or Path("/var/run/docker.sock").exists()):
        return False
    try:
        return _docker().ping()
    except Exception:
        return False


@contextlib.contextmanager
def temporary_server(heap="512m", short_lived=False):
    """A running server on a free port. It and its data are gone afterwards."""
    with tempfile.TemporaryDirectory(prefix="neo4j-") as folder:
        server = (DockerServer if _docker_answers() else LocalServer)(folder, heap, short_lived)
        try:
            server.start()
            yield server
        finally:
            server.discard()


def _serve_in_a_container():
    home = Home(ROOT / ".cache" / "neo4j")
    chosen = os.environ.get("NEO4J_PASSWORD")
    server = DockerServer(home.folder, "2g", port=DEFAULT_PORT, password=chosen or home.password)
    if not chosen:
        write_whole(home.password_file, server.password.encode())
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        server.start()
        print(f"Neo4j answers until Ctrl-C. Use it with: --store {server.address}")
        print(f"Set NEO4J_PASSWORD to {'the same' if chosen else f'$(cat {home.password_file})'}.")
        with contextlib.suppress(KeyboardInterrupt):
            while True:
                time.sleep(60)
    finally:
        server.stop()


if __name__ == "__main__":
    if _docker_answers():
        _serve_in_a_container()
    else:
        sys.exit(subprocess.call([*COMMAND, "neo4j", "start", *sys.argv[1:]]))
