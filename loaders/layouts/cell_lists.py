"""Cells that hold several names: a tie among choices, or an agent's whole list."""

from __future__ import annotations

import re

from loaders.base.roster import Roster

BETWEEN_NAMES = (";", "|", ",")

_NUMBERING = re.compile(r"(?:^| )[0-9]+[.:)] ")
_QUOTED = re.compile("'([^']*)'" + '|"([^"]*)"')


def parts(text: str, mark: str) -> list[str]:
    return [part.strip() for part in text.split(mark) if part.strip()]


def tied_names(text: str, partners: Roster) -> list[str]:
    """The names in one choice's cell. A name may itself hold a comma."""
    mark = next((mark for mark in BETWEEN_NAMES if mark in text), None)
    if mark is None or partners.find(text) is not None:
        return [text]
    names = parts(text, mark)
    is_a_number = mark == "," and re.fullmatch(r"\d+,\d+", text)
    return names if any(map(partners.find, names)) and not is_a_number else [text]


def list_items(text: str) -> list[str]:
    """The items of a list as forms, people and Python write one: `a;b;`, `a > b`, `['a', 'b']`."""
    if text[0] + text[-1] in ("[]", "()"):
        text = text[1:-1]
        if quoted := _QUOTED.findall(text):
            return [single or double for single, double in quoted]
    if _NUMBERING.match(text):
        return [item.strip(" ,;") for item in _NUMBERING.split(text)[1:]]
    return parts(text, next((mark for mark in ";|>" if mark in text), ","))


def possible_items(text: str) -> list[str]:
    """The same before the partners are known, when spaces too may lie between names."""
    items = list_items(text)
    return items + items[0].split() if len(items) == 1 else items


def listed_names(text: str, partners: Roster) -> list[str]:
    """The names in a cell that holds a whole list."""
    if partners.find(text) is not None:
        return [text]
    items = list_items(text)
    is_spaced = len(items) == 1 and not partners.find(items[0])
    return items[0].split() if is_spaced and all(map(partners.find, items[0].split())) else items
