"""What programs can depend on, one line for each name, argument, flag, key and route.

`python tests/released/surface.py > tests/released/COMMIT.txt`, run in a release's checkout, records
that release. It uses nothing but the public surface, so it runs in any of them.
"""

import importlib
import inspect
import json
import re
import subprocess
import sys
import tempfile
from dataclasses import fields, is_dataclass
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

PUBLIC = ["stablelattice", "stablelattice.paper", "loaders", "graph", "graph.exports"]
PUBLIC += ["pipeline.batch"]

MARKET = "examples/teachers.yaml"
RUNS = [
    ["solve", MARKET, "--trace"],
    ["best", MARKET, "--objective", "equal"],
    ["check", MARKET, "--matching", "{folder}/best.json"],
    ["sample", MARKET],
    ["explain", MARKET, "north", "ana"],
    ["convert", MARKET],
    ["generate", "uniform", "--firms", "1"],
    ["ingest", MARKET, "--store", "{folder}/store"],
    ["markets", "--store", "{folder}/store"],
    ["remove", "teachers", "--store", "{folder}/store"],
]
ASKED = "?market=teachers&query=ends"
DOWNLOADS = ["rows.csv", "matching.csv", "matching.xlsx", "lattice.svg"]
SCHEMA = """MATCH (n) UNWIND keys(n) AS key RETURN DISTINCT labels(n)[0] + '.' + key AS part
UNION MATCH (a)-[r]->(b) UNWIND keys(r) + [''] AS key
RETURN DISTINCT labels(a)[0] + '-' + type(r) + '-' + labels(b)[0] + '.' + key AS part"""


def arguments(name, function):
    """Each parameter, with its place if it can be given by place."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return
    for place, parameter in enumerate(parameters):
        by_place = parameter.kind is parameter.POSITIONAL_OR_KEYWORD
        if parameter.name != "self":
            yield f"argument {name}({parameter.name}{f' at {place}' * by_place})"


def members(name, kind):
    named = [*dir(kind), *(field.name for field in (fields(kind) if is_dataclass(kind) else ()))]
    for member in named:
        if not member.startswith("_") and not hasattr(Exception, member):
            yield f"name {name}.{member}"
            if inspect.isfunction(inspect.getattr_static(kind, member, None)):
                yield from arguments(f"{name}.{member}", getattr(kind, member))


def names(made_by_the_library=("Lattice", "Matching", "Selection", "Store", "MarketGraph")):
    for package in PUBLIC:
        module = importlib.import_module(package)
        for name in module.__all__:
            value, full = getattr(module, name), f"{package}.{name}"
            yield f"name {full}"
            if inspect.isclass(value):
                yield from members(full, value)
            is_ours = inspect.isclass(value) or inspect.isfunction(value)
            if is_ours and name not in made_by_the_library:
                yield from arguments(full, value)


def queries():
    from graph import named_queries

    for name, query in named_queries().items():
        yield f"query {name}"
        yield from (f"query {name} {parameter.name}" for parameter in query.parameters)


def flags():
    import typer

    from pipeline.cli import app

    for name, command in typer.main.get_command(app).commands.items():
        yield f"command {name}"
        yield from (f"flag {name} {flag}" for p in command.params for flag in p.opts if "-" in flag)


def keys(value, path):
    if isinstance(value, list):
        yield from (key for item in value for key in keys(item, f"{path}[]"))
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"key {path}.{key}"
            yield from keys(item, f"{path}.{key}")


def json_keys(folder, runs):
    for run in runs:
        words = [word.format(folder=folder) for word in run]
        command = [sys.executable, "-m", "pipeline", *words, "--format", "json"]
        output = subprocess.run(command, capture_output=True, check=True).stdout
        (folder / f"{run[0]}.json").write_bytes(output)
        yield from keys(json.loads(output), run[0])


def schema(store):
    from graph import open_store

    with open_store(store) as opened:
        return [f"graph {row['part'].rstrip('.')}" for row in opened.cypher(SCHEMA)]


def routes(store):
    from pipeline.dashboard.pages import VIEWS

    yield from (f"route /?view={view}" for view in VIEWS)
    command = [sys.executable, "-m", "pipeline", "dashboard", "--port", "0", "--store", store]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as dashboard:
        try:
            root = re.search(r"http://[^/\s]+", dashboard.stdout.readline())[0]
            for path in ("/", *(f"/download/{file}" for file in DOWNLOADS)):
                with build_opener(ProxyHandler({})).open(root + path + ASKED):
                    yield f"route {path}"
        finally:
            dashboard.terminate()


def surface():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        found = [*names(), *queries(), *flags(), *json_keys(folder, RUNS[:-1])]
        found += [*schema(folder / "store"), *routes(folder / "store")]
        return {*found, *json_keys(folder, RUNS[-1:])}


if __name__ == "__main__":
    print("\n".join(sorted(surface())))
