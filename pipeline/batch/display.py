"""A batch as a person sees it: bars on a terminal, plain lines in a log, and a summary."""

from __future__ import annotations

import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import TextIO

from rich.console import Console
from rich.progress import (
    BarColumn,
    Progress,
    SpinnerColumn,
    TaskID,
    TextColumn,
    TimeElapsedColumn,
)
from rich.table import Column

from pipeline.batch.results import Result, Watcher
from stablelattice.base.names import count_in_words, counted, printable

_SECONDS_BETWEEN_LOG_LINES = 10
_MOST_LISTED_ON_A_TERMINAL = 30


class Log(Watcher):
    """A line for each market as it is finished, and one every few seconds for the work in hand.

    Markets' lines go to `out`; errors, notices and progress go to standard error.
    """

    def __init__(self, out: TextIO) -> None:
        self._out = out
        self._began = self._last_line = time.monotonic()
        self._tally: Counter[str] = Counter()
        self._sources: int | None = None

    def started(self, sources: int) -> None:
        self._sources = sources

    def notice(self, text: str) -> None:
        self._print(f"note: {text}", sys.stderr)

    def progress(self, stage: str, done: int, total: int) -> None:
        if done < total:
            self._now_and_then(f"{stage}: {done:,} of {counted(total, 'market')}")

    def writing(self, market: str, done: int, total: int) -> None:
        self._now_and_then(f"writing {market}: {done:,} of {total:,} nodes and edges")

    def finished(self, result: Result) -> None:
        self._tally[result.status] += 1
        self._tally["replaced"] += result.replaced
        for fault in result.faults:
            self._print(f"error: {fault}", sys.stderr)
        if self._lists_markets():
            if result.summary:
                self._print(f"{result.source}: {result.summary}", sys.stderr)
            self._print(_described(result), self._out)
        for text in result.notices:
            self.notice(f"{result.market}: {text}")

    def close(self) -> None:
        """Print the summary, which also says how much is left of a batch that was cut short."""
        tally = self._tally
        left = (self._sources or 0) - tally["stored"] - tally["unchanged"] - tally["failed"]
        if self._sources is None or left == self._sources:
            return
        replaced = f" ({tally['replaced']:,} replaced)" if tally["replaced"] else ""
        self._print(
            f"{counted(self._sources, 'market')} in {time.monotonic() - self._began:.1f} s: "
            f"{tally['stored']:,} stored{replaced}, {tally['unchanged']:,} unchanged, "
            f"{tally['failed']:,} failed" + (f", {left:,} not finished" if left else ""),
            self._out,
        )

    def _lists_markets(self) -> bool:
        return True

    def _now_and_then(self, line: str) -> None:
        if time.monotonic() - self._last_line >= _SECONDS_BETWEEN_LOG_LINES:
            self._last_line = time.monotonic()
            self._print(line, sys.stderr)

    def _print(self, line: str, stream: TextIO) -> None:
        print(printable(line), file=stream, flush=True)


class Bars(Log):
    """A bar for the batch and one for a large market. A long batch lists only what needs notice."""

    def __init__(self, out: TextIO) -> None:
        super().__init__(out)
        label = Column(no_wrap=True, overflow="ellipsis", max_width=32)
        self._bars = Progress(
            SpinnerColumn(),
            TextColumn("{task.description}", markup=False, table_column=label),
            BarColumn(),
            TextColumn("{task.fields[amount]}"),
            TimeElapsedColumn(),
            console=Console(stderr=True, force_terminal=True),
            refresh_per_second=4,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._batch = self._bars.add_task("Starting", total=None, amount="")
        self._market: TaskID | None = None
        self._bars.start()

    def started(self, sources: int) -> None:
        super().started(sources)
        self._bars.update(self._batch, description="Opening the store")
        self._bars.start()

    def progress(self, stage: str, done: int, total: int) -> None:
        self._bars.update(
            self._batch,
            description="Solving and storing" if stage == "solving" else stage.capitalize(),
            completed=done,
            total=total + 1e-9,  # A bar that is full stops its clock.
            amount=f"{done:,}/{total:,}",
        )
        self._bars.start()

    def writing(self, market: str, done: int, total: int) -> None:
        if self._market is None:
            self._market = self._bars.add_task(printable(f"Writing {market}"), amount="")
        self._bars.update(self._market, completed=done, total=total, amount=f"{done:,}/{total:,}")
        if done == total:
            self._bars.remove_task(self._market)
            self._market = None
        self._bars.start()

    def close(self) -> None:
        self._bars.stop()
        super().close()

    def _lists_markets(self) -> bool:
        return (self._sources or 0) <= _MOST_LISTED_ON_A_TERMINAL or not self._out.isatty()

    def _print(self, line: str, stream: TextIO) -> None:
        """The bars make way for a line, and come back with the next news."""
        if stream.isatty():
            self._bars.stop()
        super()._print(line, stream)


@contextmanager
def display(out: TextIO) -> Iterator[Log]:
    """The watcher that suits standard error. However the batch ends, its summary is printed."""
    has_cursor = sys.stderr.isatty() and not Console(stderr=True).is_dumb_terminal
    watcher = Bars(out) if has_cursor else Log(out)
    try:
        yield watcher
    finally:
        watcher.close()


def _described(result: Result) -> str:
    facts = [result.source]
    if result.count is not None:
        count = int(Decimal(result.count))
        facts.append(f"{count_in_words(count)} stable matching{'' if count == 1 else 's'}")
    if result.replaced:
        facts.append("replaced the earlier version")
    about = f"{result.market} ({', '.join(facts)})" if result.market else result.source
    return f"{result.status:<9}  {about}"
