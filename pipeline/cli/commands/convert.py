"""`convert`: a market in any format, written as a market document."""

from __future__ import annotations

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import loaders
from loaders import ReadOptions
from loaders.documents.writing import document_lines, write_document
from pipeline.cli.output import ProgressLine, notice
from pipeline.cli.reading import reading_options, tell
from pipeline.cli.solving import BudgetOption
from stablelattice import DEFAULT_BUDGET, Sides
from stablelattice.base.errors import InputError


class Language(StrEnum):
    JSON = "json"
    YAML = "yaml"


@reading_options
def convert(
    file: Annotated[Path, typer.Argument(help="A market in any format.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A .json or .yaml file to write.")
    ] = None,
    format: Annotated[
        Language | None, typer.Option(help="By default the output's ending says, or else JSON.")
    ] = None,
    budget: BudgetOption = DEFAULT_BUDGET,
    *,
    options: ReadOptions,
) -> None:
    """Write a market as a JSON or YAML document. Ties stay unless --tie-break is given."""
    with ProgressLine("Breaking ties") as progress:
        document, report = loaders.convert(file, options, budget=budget, progress=progress)
    tell(report)
    if output is None:
        sys.stdout.writelines(document_lines(document, format or "json", ascii_only=_is_narrow()))
        return
    if output.exists() and any(output.samefile(read) for read in report.files):
        raise InputError(f"{output}: this is one of the files being read; name another")
    write_document(document, output, format)
    words = Sides(**document.get("sides", {}))
    sizes = (words.counted(side, len(document[side])) for side in ("firms", "workers"))
    notice(f"Wrote {' and '.join(sizes)} to {output}.")


def _is_narrow() -> bool:
    return (sys.stdout.encoding or "").lower().replace("-", "") != "utf8"
