"""What Typer lacks: repeatable options of two values, and help that gives a switch no value."""

from __future__ import annotations

from itertools import islice
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

_PAIR = "two names: a firm and a worker"
_TWO_VALUES = {"--force": _PAIR, "--forbid": _PAIR, "--seats": "a firm and its new quota"}


def _with_bare_switches(parameters: list[Any]) -> list[Any]:
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_switches(super().get_params(ctx))


class Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_switches(super().get_params(ctx))

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """`--force F W` is read as two options of one value."""
        own = {flag for parameter in self.params for flag in parameter.opts}
        spelled: list[str] = []
        words = iter(args)
        for word in words:
            flag, equals, first = word.partition("=")
            if flag in _TWO_VALUES and flag in own:
                values = [first, *islice(words, 1)] if equals else list(islice(words, 2))
                if len(values) < 2 or values[1].startswith("--"):
                    raise typer.BadParameter(f"{flag} takes {_TWO_VALUES[flag]}", ctx)
                spelled += [flag, values[0], flag, values[1]]
            else:
                spelled.append(word)
        return super().parse_args(ctx, spelled)
