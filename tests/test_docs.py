"""The manual is true: its examples run, its links lead somewhere, and it leaves nothing out.

A page's `python` and `console` blocks run in order, in one folder that holds a copy of examples/.
In a console block `$ ` starts a command. The lines after it must appear in its output, in order
and whatever the spacing, with `...` for anything. It must succeed, unless it shows an `error:` or
ends in `# exits N`. A Python block is a script, or a doctest if it starts with `>>>`.
"""

import importlib
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import typer

from pipeline.cli import app
from tests.support import ROOT, environment

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PUBLIC = ["stablelattice", "stablelattice.paper", "loaders", "graph", "graph.exports"]
PUBLIC += ["pipeline.batch"]

_BLOCK = re.compile(r"^```(python|console)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
_PYTHON = """
import doctest, json, sys
names = {"__name__": "__main__"}
for line in sys.stdin:
    block = json.loads(line)
    if block.startswith(">>>"):
        test = doctest.DocTestParser().get_doctest(block, names, "example", None, 0)
        runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
        if runner.run(test, out=sys.stderr.write, clear_globs=False).failed:
            sys.exit(1)
        names = test.globs
    else:
        exec(block, names)
    print("\\n<<done>>", flush=True)
"""


def commands(block):
    """Each command of a console block, with the lines shown after it."""
    for part in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, *shown = part.splitlines()
        yield command, [line for line in shown if line.strip()]


def missing_line(shown, output):
    output, place = " ".join(output.split()), 0
    for line in shown:
        for piece in " ".join(line.split()).split("..."):
            place = output.find(piece.strip(), place)
            if place < 0:
                return line
            place += len(piece.strip())
    return None


def run_command(command, shown, folder, env):
    done = subprocess.run(
        ["bash", "-c", command],
        cwd=folder,
        env=env,
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        timeout=300,
    )
    report = f"$ {command}\n{done.stdout}"
    if stated := re.search(r"# exits (\d)$", command):
        assert done.returncode == int(stated[1]), report
    else:
        assert bool(done.returncode) == any("error:" in line for line in shown), report
    assert missing_line(shown, done.stdout) is None, report


def run_page(text, folder):
    shutil.copytree(ROOT / "examples", folder / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    env = environment(PATH=path, PYTHONUNBUFFERED="1")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", _PYTHON], cwd=folder, env=env, **pipes) as python:
        for language, block in _BLOCK.findall(text):
            if language == "python":
                print(json.dumps(block), file=python.stdin, flush=True)
                assert "<<done>>\n" in python.stdout, f"this example failed:\n{block}"
                continue
            for command, shown in commands(block):
                run_command(command, shown, folder, env)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_examples_run(page, tmp_path):
    run_page(page.read_text(), tmp_path)


@pytest.mark.parametrize(
    "wrong",
    [
        "```console\n$ echo one two\ntwo\none\n```",
        "```console\n$ false\n```",
        "```console\n$ true  # exits 1\n```",
        "```python\n1 / 0\n```",
        "```python\n>>> 1 + 1\n3\n```",
    ],
)
def test_a_wrong_example_is_caught(wrong, tmp_path):
    with pytest.raises(AssertionError):
        run_page(wrong, tmp_path)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    broken = []
    for page in PAGES:
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text()):
            file, _, anchor = link.partition("#")
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, link))
    assert not broken


def test_the_readme_lists_every_page():
    assert [p.name for p in PAGES[1:] if f"(docs/{p.name})" not in PAGES[0].read_text()] == []


def undocumented(words):
    manual = "\n".join(page.read_text() for page in PAGES)
    return [w for w in words if not re.search(rf"(?<![\w-]){re.escape(w)}(?![\w-])", manual)]


def leaves(group, path="stablelattice"):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from leaves(command, f"{path} {name}")
        else:
            yield f"{path} {name}", command


def test_every_command_and_flag_is_documented():
    for name, command in leaves(typer.main.get_command(app)):
        flags = [flag for p in command.params for flag in p.opts if flag.startswith("--")]
        assert flags
        assert undocumented([name, *flags]) == [], name


@pytest.mark.parametrize("package", PUBLIC)
def test_every_public_name_is_documented(package):
    assert undocumented(importlib.import_module(package).__all__) == []
