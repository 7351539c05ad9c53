"""Market files for batches."""

import json
import re

from stablelattice import generate

ENDLESS = {"budget": 10**15}
"""With this budget, counting the matchings of `endless()` outlasts any test."""


def small(seed=0):
    """A document without a name, so that its file's stem gives one."""
    return nameless(generate("uniform", 6, seed=seed))


def endless():
    return nameless(generate("xor", 256))


def large():
    """Two markets side by side: 2,680 matchings, which take several transactions."""
    document = nameless(generate("xor", 8))
    beside = json.loads(re.sub(r'"([fw]\d)"', r'"x\1"', json.dumps(nameless(generate("xor", 4)))))
    return {side: document[side] | beside[side] for side in document}


def nameless(market):
    return {side: market.document()[side] for side in ("firms", "workers")}


def write(folder, files):
    """Make files by relative path, from documents or text."""
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content if isinstance(content, str) else json.dumps(content))


def statuses(results):
    return {result.source: result.status for result in results}


def names(address):
    with address.open() as store:
        return [market.name for market in store.markets()]
