"""A text as a tree, in whichever of JSON and YAML it is."""

from pathlib import Path

from loaders.files import json_syntax
from loaders.files.trees import Parsed

DOCUMENT_SUFFIXES = (".json", ".yaml", ".yml")


def parse(text: str, path: Path) -> Parsed:
    """Parse a file's text as JSON or YAML, by its suffix or else by its first character."""
    file = str(path)
    if "\r" in text and "\n" not in text:
        text = text.replace("\r", "\n")
    suffix = path.suffix.lower()
    if suffix == ".json" or (suffix not in DOCUMENT_SUFFIXES and text.lstrip()[0] in "{["):
        return Parsed(file, "JSON", json_syntax.parse(text, file), text, json_syntax.find)
    from loaders.files import yaml_syntax

    return Parsed(file, "YAML", yaml_syntax.parse(text, file), text, yaml_syntax.find)
