"""The fetch, from a mirror on loopback that holds a made-up Neo4j of three small jars."""

import base64
import hashlib
import http.server
import io
import threading
import zipfile
from urllib.parse import urlsplit

import pytest

from graph.server import maven, release
from stablelattice import InputError, StoreError

NEEDS = {"neo4j": ["kernel"], "kernel": ["leaf"], "leaf": []}
LOGIN = "Basic " + base64.b64encode(b"ann:secret-word").decode()


def path(name, suffix):
    return f"/org/neo4j/{name}/{release.VERSION}/{name}-{release.VERSION}.{suffix}"


def published():
    def coordinate(name):
        group, version = "<groupId>org.neo4j</groupId>", f"<version>{release.VERSION}</version>"
        return f"{group}<artifactId>{name}</artifactId>{version}"

    files = {}
    for name, needs in NEEDS.items():
        listed = "".join(f"<dependency>{coordinate(need)}</dependency>" for need in needs)
        pom = f"<project>{coordinate(name)}<dependencies>{listed}</dependencies></project>"
        with zipfile.ZipFile(jar := io.BytesIO(), "w") as archive:
            archive.writestr(zipfile.ZipInfo("name"), name)
        files |= {path(name, "pom"): pom.encode(), path(name, "jar"): jar.getvalue()}
    return files | {f"{p}.sha1": hashlib.sha1(b).hexdigest().encode() for p, b in files.items()}


class Mirror(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        mirror, asked = self.server, urlsplit(self.path).path
        mirror.asked.append(self.path)
        content = mirror.files.get(asked)
        status = 404 if content is None else 200
        self.send_response(status if self.headers["Authorization"] == LOGIN else 401)
        self.send_header("Content-Length", len(content or b"") + (asked == mirror.cut_short))
        self.end_headers()
        self.wfile.write(content or b"")

    def log_message(self, *_):
        pass


@pytest.fixture
def settings(tmp_path, monkeypatch):
    """A new user, and a function that writes their Maven settings."""
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(tmp_path))
    for name in ("MAVEN_HOME", "M2_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("MIRROR_WORD", "secret-word")
    (tmp_path / ".m2").mkdir()

    def write(*mirrors, more=""):
        entries = "".join(
            f"<mirror><id>ours</id><url>{url}</url><mirrorOf>{of}</mirrorOf></mirror>"
            for url, of in mirrors
        )
        (tmp_path / ".m2" / "settings.xml").write_text(
            f'<settings xmlns="http://maven.apache.org/SETTINGS/1.2.0"><mirrors>{entries}</mirrors>'
            "<servers><server><id>ours</id><username>ann</username>"
            f"<password>${{env.MIRROR_WORD}}</password></server></servers>{more}</settings>"
        )

    return write


@pytest.fixture
def mirror(settings):
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Mirror) as server:
        server.files, server.asked, server.cut_short = published(), [], None
        server.url = f"http://127.0.0.1:{server.server_port}"
        settings((f"{server.url}/", "*"))
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def fetch():
    """Fetch, check that the jars are whole, and give the steps of progress."""
    steps = []
    release.fetch(lambda *step: steps.append(step))
    jars = {file.read_bytes() for file in release.folder().glob("*.jar")}
    assert release.is_fetched() and jars == {published()[path(name, "jar")] for name in NEEDS}
    return steps


def test_the_mirror_is_asked_once_with_its_login_and_progress_reaches_the_end(mirror):
    assert max(fetch()) == (6, 6)
    mirror.asked.clear()
    assert (fetch(), mirror.asked) == ([], [])


@pytest.mark.parametrize("suffix", ["pom", "jar"])
@pytest.mark.parametrize("fault", ["cut short", "changed", "missing", "a page with no checksum"])
def test_a_failed_fetch_is_never_used_and_goes_on_where_it_stopped(mirror, fault, suffix):
    broken = path("kernel", suffix)
    match fault:
        case "cut short":
            mirror.cut_short = broken
        case "changed":
            mirror.files[broken] = mirror.files[path("leaf", suffix)]
        case "missing":
            del mirror.files[broken]
        case _:
            mirror.files |= {broken: b"<html>Log in</html>", f"{broken}.sha1": None}
    with pytest.raises(StoreError, match=f"cannot fetch kernel-.*{suffix} from {mirror.url}"):
        fetch()
    assert not release.is_fetched()
    mirror.files, mirror.asked, mirror.cut_short = published(), [], None
    fetch()
    assert broken in mirror.asked and path("neo4j", suffix) not in mirror.asked


def test_a_jar_that_is_damaged_later_is_fetched_again(mirror):
    fetch()
    first, second, _ = release.folder().glob("*.jar")
    first.unlink()
    second.write_bytes(second.read_bytes()[:20])
    assert not release.is_fetched()
    fetch()


@pytest.mark.parametrize("url", ["{url}", "http://ann:secret-word@127.0.0.1:port"])
def test_a_refusal_shows_no_password(mirror, settings, monkeypatch, url):
    monkeypatch.setenv("MIRROR_WORD", "secret-word-too")
    settings((url.format(url=mirror.url), "central"))
    with pytest.raises(StoreError, match=r"401 Unauthorized|is not valid") as caught:
        fetch()
    assert "secret-word" not in str(caught.value)


def test_the_proxy_is_used_but_for_its_exceptions(mirror, settings):
    proxy = f"<proxies><proxy><host>127.0.0.1</host><port>{mirror.server_port}</port>%s</proxy>"
    settings((mirror.url, "*"), more=proxy % "" + "</proxies>")
    fetch()
    assert all(asked.startswith(mirror.url) for asked in mirror.asked)
    for rule in ("<nonProxyHosts>a|127.*</nonProxyHosts>", "<active>false</active>"):
        settings((mirror.url, "*"), more=proxy % rule + "</proxies>")
        assert maven.central().proxy is None


def test_a_folder_can_be_the_mirror(settings, tmp_path):
    for name, content in published().items():
        file = tmp_path / f"the mirror{name}"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)
    settings(((tmp_path / "the mirror").as_uri(), "central"))
    assert max(fetch()) == (6, 6)


@pytest.mark.parametrize(
    ("mirrors", "chosen"),
    [
        ([("a", "*"), ("b", "central")], "b"),
        ([("a", "other"), ("b", "other, central"), ("c", "*")], "b"),
        ([("a", "*,!central"), ("b", "external:*")], "b"),
        ([("a", "external:http:*")], maven.MAVEN_CENTRAL_URL),
    ],
)
def test_the_mirror_is_chosen_as_maven_does(settings, mirrors, chosen):
    settings(*mirrors)
    assert maven.central().url == chosen


def test_broken_settings_are_named_and_not_passed_over(settings):
    settings(more="<open>")
    with pytest.raises(InputError, match=r"settings\.xml: cannot read .* line 1"):
        maven.central()
