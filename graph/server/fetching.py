"""Fetching Neo4j's jars. It is under the GPL, so it is fetched and never shipped."""

from __future__ import annotations

import hashlib
import io
import zipfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import requests
from jgo.maven import Artifact, MavenContext, PythonResolver
from requests.adapters import HTTPAdapter, Retry

from graph.server.disk import write_whole
from graph.server.maven import Repository
from stablelattice.base.errors import StoreError

_THREADS = 8
_SILENT_SECONDS = 60
_RETRY = Retry(3, backoff_factor=0.3, status_forcelist=(429, 500, 502, 503, 504))
_USUAL_FILES = 540
"""For showing progress, while the descriptions are read that tell the true number."""


def fetch(
    coordinate: str, repository: Repository, folder: Path, progress: Callable[[int, int], None]
) -> list[Path]:
    """Put an artifact and all that it needs into `folder`, keeping the files that are there."""
    with requests.Session() as session:
        resolver = _Resolver(repository, session, folder, progress)
        context = MavenContext(resolver, repo_cache=folder / "unused", remote_repos={})
        asked, needed = resolver.resolve([context.create_dependency(coordinate)])
        needed = asked + [each for each in needed if each.scope in ("compile", "runtime")]
        jars = [each.artifact for each in needed if each.type != "pom"]
        resolver.total = len(resolver.seen) + len(jars)
        with ThreadPoolExecutor(_THREADS) as pool:
            return list(pool.map(resolver.download, jars))


class _Resolver(PythonResolver):
    """jgo's own download keeps a file that is cut short or fails its checksum.

    jgo also leaves out a dependency whose description raises OSError, so this raises StoreError.
    """

    def __init__(
        self,
        repository: Repository,
        session: requests.Session,
        folder: Path,
        progress: Callable[[int, int], None],
    ) -> None:
        super().__init__()
        self.seen: set[Path] = set()
        self.total = _USUAL_FILES
        self._repository, self._session = repository, session
        self._folder, self._progress = folder, progress
        session.auth = repository.login
        session.headers.update(repository.headers)
        for scheme in ("http://", "https://"):
            session.mount(scheme, HTTPAdapter(max_retries=_RETRY))

    def download(self, artifact: Artifact) -> Path:
        file = self._folder / f"{artifact.groupId}.{artifact.filename}"
        if not file.exists():
            path = f"{artifact.component.path_prefix.as_posix()}/{artifact.filename}"
            try:
                write_whole(file, self._checked(path))
            except OSError as error:
                raise StoreError(
                    f"cannot fetch {artifact.filename} from {self._repository}: {_cause(error)}. "
                    "Check the network, and any mirror or proxy in ~/.m2/settings.xml; "
                    "the next start goes on from here"
                ) from None
        self.seen.add(file)
        self._progress(len(self.seen), self.total)
        return file

    def _checked(self, path: str) -> bytes:
        content = self._get(path)
        if content is None:
            raise OSError("it has no such file")
        stated = self._get(f"{path}.sha1")
        if stated and hashlib.sha1(content).hexdigest().encode() not in stated.lower():
            raise OSError("it does not match its checksum")
        is_jar = path.endswith(".jar")
        if not (zipfile.is_zipfile(io.BytesIO(content)) if is_jar else b"</project>" in content):
            raise OSError("it came incomplete, or something else came in its place")
        return content

    def _get(self, path: str) -> bytes | None:
        url, proxy = self._repository.url, self._repository.proxy
        if url.startswith("file:"):
            file = Path(url2pathname(urlsplit(url).path), path)
            return file.read_bytes() if file.exists() else None
        proxies = {"http": proxy, "https": proxy} if proxy else None
        answer = self._session.get(f"{url}/{path}", timeout=_SILENT_SECONDS, proxies=proxies)
        if answer.status_code not in (200, 404):
            raise OSError(f"it answered {answer.status_code} {answer.reason}")
        return answer.content if answer.ok else None


def _cause(error: BaseException) -> str:
    """The first cause. What `requests` wraps it in is long, and may repeat a URL with its login."""
    if isinstance(error, requests.RequestException) and isinstance(error, ValueError):
        return "that address, or the proxy's, is not valid"
    while error.__context__:
        error = error.__context__
    return getattr(error, "strerror", None) or str(error)
