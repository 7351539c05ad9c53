"""Knowing a source by its bytes, so that an untouched one need not even be parsed.

A stored market keeps the digest of the files and options that gave it. A source with that digest
would be read to the same name and fingerprint; any other is read to find out.
"""

from __future__ import annotations

import hashlib
import math
from collections.abc import Iterable
from pathlib import Path

from graph import Store
from graph.model import schema
from graph.model.market_graph import release
from loaders.base.limits import MOST_BYTES
from loaders.files.disk import Contents
from pipeline.batch.options import BatchOptions

_KNOWN = (
    f"MATCH (n:Market) WHERE n.{schema.KEY} IS NOT NULL AND $wanted[coalesce(n.digest, '')] "
    "RETURN n.digest AS digest, n.name AS name, n.fingerprint AS fingerprint"
)


def digest_of(
    full_path: Path, files: Iterable[Path], options: BatchOptions, contents: Contents | None
) -> str | None:
    """A hash of all that reading a source depends on. None if one of its files is unreadable."""
    naming = full_path.name, options.template, options.name_for("", full_path)
    storing = schema.FORMAT_VERSION, options.max_elements, options.preferences
    settings = release(), options.reading, options.stability, options.budget, storing, naming
    digest = hashlib.sha256(ascii(settings).encode())
    for file in files:
        if (part := _hash(file, contents)) is None:
            return None
        digest.update(part)
    return digest.hexdigest()


def known_to(store: Store, digests: Iterable[str | None]) -> dict[str | None, tuple[str, str]]:
    """The name and fingerprint of each stored market that has one of these digests."""
    wanted = dict.fromkeys(filter(None, digests), True) if store.exists else {}
    rows = store.cypher(_KNOWN, {"wanted": wanted}, math.inf) if wanted else []
    return {row["digest"]: (row["name"], row["fingerprint"]) for row in rows}


def _hash(file: Path, contents: Contents | None) -> bytes | None:
    if contents is not None:
        data = contents.get(file)
        return hashlib.sha256(data).digest() if isinstance(data, bytes) else None
    try:
        with file.open("rb") as opened:
            is_too_large = file.stat().st_size > MOST_BYTES
            return None if is_too_large else hashlib.file_digest(opened, "sha256").digest()
    except (OSError, ValueError):
        return None
