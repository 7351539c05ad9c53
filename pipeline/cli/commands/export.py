"""The `export` command."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Literal

import typer

from graph import DEFAULT_MAX_ELEMENTS, MarketGraph, exports, open_store
from graph.exports.files import What, kind_of
from graph.writing.bulk import write_import_files
from loaders import ReadOptions
from loaders.reading import referenced_files
from pipeline.cli.output import Format, FormatOption, notice, print_json, print_lines
from pipeline.cli.reading import read_market, reading_options
from pipeline.cli.solving import BudgetOption
from pipeline.cli.storing import MaxElementsOption, PreferencesOption, StoreOption
from stablelattice import DEFAULT_BUDGET, InputError, Lattice, solve
from stablelattice.answers.provenance import origins

_PATHS = typer.Argument(
    metavar="[PATH]...",
    show_default=False,
    help="A market file; for --to neo4j, any files, folders and patterns.",
)
_OUTPUT = typer.Option(
    "--output", "-o", metavar="PATH", help="The file to write; for --to neo4j, the folder."
)
_TO = typer.Option(help="The kind of export. Without it: the output's suffix.")
_WHAT = typer.Option(
    help="What to write. Without it: the lattice; in CSV the matchings; in Excel every table."
)
_LIMIT = typer.Option(min=1, metavar="N", help="Only the first N matchings, or cycles in a graph.")
_MARKET = typer.Option(metavar="M", help="Export this stored market instead of a file.")


@reading_options
def export(
    output: Annotated[Path, _OUTPUT],
    paths: Annotated[list[str] | None, _PATHS] = None,
    to: Annotated[Literal["svg", "dot", "graphml", "csv", "xlsx", "neo4j"] | None, _TO] = None,
    what: Annotated[What | None, _WHAT] = None,
    limit: Annotated[int | None, _LIMIT] = None,
    market: Annotated[str | None, _MARKET] = None,
    store: StoreOption = None,
    max_elements: MaxElementsOption = DEFAULT_MAX_ELEMENTS,
    preferences: PreferencesOption = False,
    budget: BudgetOption = DEFAULT_BUDGET,
    format: FormatOption = Format.TEXT,
    *,
    options: ReadOptions,
) -> None:
    """Write a lattice as a picture, a graph, a table, or files for Neo4j's bulk importer."""
    if bool(paths) == (market is not None):
        raise InputError("give either a market file, or the name of a stored market with --market")

    def lattice() -> Lattice:
        if market is not None:
            with open_store(store) as opened:
                return opened.lattice(market)
        if not paths or len(paths) > 1:
            raise InputError("give one market file; only --to neo4j takes several")
        return solve(read_market(Path(paths[0]), options, budget).market, budget)

    if to == "neo4j":
        if what or limit:
            raise InputError("--to neo4j writes whole markets, and takes no --what or --limit")
        if market is None:
            graphs = _graphs(paths or [], options, max_elements, preferences, budget)
        elif preferences or max_elements != DEFAULT_MAX_ELEMENTS:
            graphs = [MarketGraph.of(lattice(), max_elements, preferences=preferences)]
        else:
            with open_store(store) as opened:
                graphs = [opened.graph(market)]
        return _report(format, output, to, [], write_import_files(graphs, output))
    if preferences:
        raise InputError("--preferences goes with --to neo4j")
    kind = kind_of(output, to)
    spare_sources(output, map(Path, paths or ()), options)
    solved = lattice()
    notices = exports.export(solved, output, what, limit, to)
    return _report(format, output, kind, [*notices, *origins(solved)])


def spare_sources(output: Path, paths: Iterable[Path], options: ReadOptions) -> None:
    if not output.is_file():
        return
    files = [file for path in paths for file in (path, *referenced_files(path, options))]
    if any(file.exists() and output.samefile(file) for file in files):
        raise InputError(f"the export would overwrite {output}, from which the market is read")


def _graphs(
    paths: list[str], options: ReadOptions, max_elements: int, preferences: bool, budget: int
) -> Iterable[MarketGraph]:
    from pipeline import batch

    class Notices(batch.Watcher):
        def notice(self, text: str) -> None:
            notice(f"note: {text}")

        def finished(self, result: batch.Result) -> None:
            notice(*(f"note: {result.market}: {text}" for text in result.notices))

    settings = batch.BatchOptions(
        reading=options, max_elements=max_elements, preferences=preferences, budget=budget
    )
    return batch.market_graphs(paths, settings, Notices())


def _report(
    format: Format, output: Path, kind: str, notices: list[str], command: str | None = None
) -> None:
    notice(*(f"note: {text}" for text in notices))
    if format is Format.JSON:
        print_json({"output": str(output), "kind": kind, "notices": notices, "command": command})
    elif command:
        notice(f"wrote {output}; with the server stopped, this fills an empty database:")
        print_lines([command])
        notice(f"then start the server, and run the statements in {output / 'indexes.cypher'}")
    else:
        notice(f"wrote {output}")
