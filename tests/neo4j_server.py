"""A real Neo4j server on loopback, for the tests, the benchmarks and `make neo4j`.

It runs in a container where Docker answers. Otherwise it runs on the machine's Java, from jars
that Maven fetches once into .cache/ (Neo4j is GPL, so it is fetched and never shipped).

`python -m tests.neo4j_server` runs one until Ctrl-C, keeping its data between runs.
"""

import argparse
import contextlib
import hashlib
import os
import re
import secrets
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import neo4j
from filelock import FileLock

VERSION = "5.26.30"
IMAGE = f"neo4j:{VERSION}-community"
CACHE = Path(__file__).parent.parent / ".cache"
START_SECONDS = 240

POM = f"""<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>local</groupId><artifactId>neo4j-server</artifactId><version>1</version>
  <dependencies><dependency>
    <groupId>org.neo4j</groupId><artifactId>neo4j</artifactId><version>{VERSION}</version>
  </dependency></dependencies>
</project>
"""
SETTINGS = {
    "dbms.usage_report.enabled": "false",
    "client.allow_telemetry": "false",
    "server.memory.pagecache.size": "512m",
    "db.tx_log.preallocate": "false",
}
QUICK_START = ("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xms256m")
"""For a Java that lives a minute or two, where the optimising compiler never pays for itself."""


class UnavailableError(Exception):
    """This machine has neither Docker nor Java with Maven."""


class Server:
    """What the two kinds of server share. Its data lives as long as the folder `home`."""

    def __init__(self, home, heap, port, password, short_lived):
        self.home = Path(home).absolute()
        self.heap = heap
        self.short_lived = short_lived
        self.port = port or free_port()
        self.password = password or secrets.token_hex(12)
        self.address = f"bolt://127.0.0.1:{self.port}"
        self.env = {"NEO4J_USERNAME": "neo4j", "NEO4J_PASSWORD": self.password}

    def driver(self):
        return neo4j.GraphDatabase.driver(
            self.address, auth=("neo4j", self.password), notifications_min_severity="OFF"
        )

    def start(self):
        """Start the server, or start it again, and wait until it answers a query."""
        self._launch()
        deadline = time.monotonic() + START_SECONDS
        while not self._answers():
            if not self._is_running() or time.monotonic() > deadline:
                raise RuntimeError(f"Neo4j did not start:\n{self._log()[-2000:]}")
            time.sleep(0.2)

    def _answers(self):
        try:
            with self.driver() as driver, driver.session() as session:
                session.run("MATCH (n) RETURN count(n)").consume()
        except neo4j.exceptions.AuthError:
            raise RuntimeError(f"the data in {self.home} has another password") from None
        except (neo4j.exceptions.DriverError, neo4j.exceptions.Neo4jError, OSError):
            return False
        return True


class JavaServer(Server):
    _process = None

    def _java(self, main, *arguments, short_lived):
        opens = (
            f"--add-opens=java.base/{p}=ALL-UNNAMED" for p in ("java.nio", "java.io", "sun.nio.ch")
        )
        tuning = QUICK_START if short_lived else ("-XX:+UseG1GC",)
        options = (f"-Xmx{self.heap}", *tuning, "-Dfile.encoding=UTF-8", *opens)
        return ["java", *options, "-cp", str(_jars() / "*"), main, *arguments]

    def _configure(self):
        settings = SETTINGS | {
            "server.default_listen_address": "127.0.0.1",
            "server.bolt.listen_address": f"127.0.0.1:{self.port}",
            "server.bolt.advertised_address": f"127.0.0.1:{self.port}",
            "server.http.enabled": "false",
        }
        conf = self.home / "conf"
        conf.mkdir(parents=True, exist_ok=True)
        (conf / "neo4j.conf").write_text("".join(f"{k}={v}\n" for k, v in settings.items()))
        return os.environ | {"NEO4J_HOME": str(self.home), "NEO4J_CONF": str(conf)}

    def admin(self, *arguments, folder=None):
        """Run `neo4j-admin` on the stopped server. Its arguments may name files in `folder`."""
        command = self._java("org.neo4j.cli.AdminTool", *arguments, short_lived=True)
        done = subprocess.run(
            command, env=self._configure(), cwd=self.home, capture_output=True, text=True
        )
        if done.returncode:
            raise RuntimeError(f"neo4j-admin failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")

    def _launch(self):
        if not (self.home / "data" / "databases" / "system").exists():
            self.admin("dbms", "set-initial-password", "--", self.password)
        places = f"--home-dir={self.home}", f"--config-dir={self.home / 'conf'}"
        main = "org.neo4j.server.CommunityEntryPoint"
        command = self._java(main, *places, "--console-mode", short_lived=self.short_lived)
        environment = self._configure()
        with (self.home / "console.log").open("w") as log:
            self._process = subprocess.Popen(
                command, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )

    def _is_running(self):
        return self._process is not None and self._process.poll() is None

    def _log(self):
        return (self.home / "console.log").read_text()

    def stop(self):
        if self._is_running():
            self._process.terminate()
            self._process.wait()

    def kill(self):
        """End the server as `kill -9` does."""
        if self._is_running():
            self._process.kill()
            self._process.wait()

    def discard(self):
        self.kill()


class DockerServer(Server):
    _container = None

    @property
    def _volume(self):
        return f"stablelattice-{hashlib.sha256(bytes(self.home)).hexdigest()[:12]}"

    def admin(self, *arguments, folder=None):
        volumes = {self._volume: {"bind": "/data"}}
        if folder:
            volumes[str(folder)] = {"bind": str(folder), "mode": "ro"}
        _docker().containers.run(IMAGE, ["neo4j-admin", *arguments], volumes=volumes, remove=True)

    def _launch(self):
        from testcontainers.community.neo4j import Neo4jContainer

        self._remove()
        container = Neo4jContainer(IMAGE, password=self.password)
        container.with_volume_mapping(self._volume, "/data", "rw")
        container.ports = {"7687/tcp": ("127.0.0.1", self.port)}
        settings = SETTINGS | {
            "server.memory.heap.max_size": self.heap,
            "server.bolt.advertised_address": f"127.0.0.1:{self.port}",
        }
        for name, value in settings.items():
            container.with_env("NEO4J_" + name.replace("_", "__").replace(".", "_"), value)
        self._container = container
        container.start()

    def _is_running(self):
        if self._container is None:
            return False
        running = self._container.get_wrapped_container()
        running.reload()
        return running.status == "running"

    def _log(self):
        return b"".join(self._container.get_logs()).decode(errors="replace")

    def _remove(self):
        if self._container is not None:
            self._container.stop()
            self._container = None

    def stop(self):
        if self._is_running():
            self._container.get_wrapped_container().stop(timeout=60)
        self._remove()

    def kill(self):
        if self._is_running():
            self._container.get_wrapped_container().kill()
        self._remove()

    def discard(self):
        self.kill()
        for volume in _docker().volumes.list(filters={"name": self._volume}):
            volume.remove(force=True)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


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


def _has_java():
    if not shutil.which("java"):
        return False
    said = subprocess.run(["java", "-version"], capture_output=True, text=True).stderr
    version = re.search(r'version "(\d+)', said)
    return bool(version) and int(version[1]) >= 17


def _jars(fetch=True):
    folder = CACHE / f"neo4j-{VERSION}"
    if fetch and not (folder / "lib").exists():
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / "fetching.lock"):
            if not (folder / "lib").exists():
                _fetch(folder)
    return folder / "lib"


def _fetch(folder):
    print(f"Fetching Neo4j {VERSION} with Maven, once (about 120 MB) ...", file=sys.stderr)
    (folder / "pom.xml").write_text(POM)
    shutil.rmtree(folder / "partial", ignore_errors=True)
    command = ["mvn", "-q", "-B", "dependency:copy-dependencies", "-DoutputDirectory=partial"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"Maven could not fetch Neo4j:\n{done.stdout[-2000:]}")
    (folder / "partial").rename(folder / "lib")


def new_server(home, heap="512m", port=None, password=None, short_lived=False):
    """A server that is not started yet."""
    if _docker_answers():
        return DockerServer(home, heap, port, password, short_lived)
    if _has_java() and (_jars(fetch=False).exists() or shutil.which("mvn")):
        return JavaServer(home, heap, port, password, short_lived)
    raise UnavailableError("Neo4j needs Docker, or Java 17 or later with Maven; neither was found")


@contextlib.contextmanager
def temporary_server(heap="512m", short_lived=False):
    """A running server on a free port. It and its data are gone afterwards."""
    with tempfile.TemporaryDirectory(prefix="neo4j-") as home:
        server = new_server(home, heap, short_lived=short_lived)
        try:
            server.start()
            yield server
        finally:
            server.discard()


def _serve(home, heap, port):
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", port))
        except OSError as error:
            raise RuntimeError(
                f"cannot listen on port {port}: {error.strerror}; try --port"
            ) from None
    settings = home / "env"
    saved = shlex.split(settings.read_text())[-1].partition("=")[2] if settings.exists() else None
    server = new_server(home, heap, port, saved or os.environ.get("NEO4J_PASSWORD"))
    if len(server.password) < 8:
        raise RuntimeError("Neo4j wants a NEO4J_PASSWORD of at least 8 characters")
    home.mkdir(parents=True, exist_ok=True)
    settings.touch(mode=0o600)
    variables = {"NEO4J_URI": server.address} | server.env
    settings.write_text("".join(f"export {k}={shlex.quote(v)}\n" for k, v in variables.items()))
    try:
        print(f"Starting Neo4j {VERSION} ...", flush=True)
        server.start()
        print(f"Neo4j answers at {server.address} until Ctrl-C. To use it, in another terminal:")
        print(f"  . {shlex.quote(str(settings.absolute()))}", flush=True)
        while server._is_running():
            time.sleep(1)
        raise RuntimeError(f"Neo4j stopped:\n{server._log()[-2000:]}")
    finally:
        server.stop()


def main():
    parser = argparse.ArgumentParser(description="Run a Neo4j server on loopback until Ctrl-C.")
    parser.add_argument("--port", type=int, default=7687)
    parser.add_argument("--heap", default="1g")
    parser.add_argument("--home", type=Path, default=CACHE / "neo4j", help="where its data is kept")
    options = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        _serve(options.home, options.heap, options.port)
    except KeyboardInterrupt:
        pass
    except (RuntimeError, UnavailableError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
