"""What can be known of docker/ without a Docker engine."""

import re
import subprocess
import tomllib

import pytest
import typer
import yaml

from graph.server import java, release
from pipeline.cli import app
from tests.servers import IMAGE, LocalServer
from tests.support import ROOT

SERVICES = yaml.safe_load((ROOT / "docker" / "compose.yaml").read_text())["services"]


def test_the_server_is_the_tested_one_and_keeps_its_data():
    assert SERVICES["neo4j"]["image"] == IMAGE
    assert SERVICES["neo4j"]["volumes"] == ["neo4j-data:/data"]


def test_every_port_is_on_loopback_and_no_password_is_built_in():
    ports = [port for service in SERVICES.values() for port in service.get("ports", ())]
    assert ports and all(port.startswith("127.0.0.1:") for port in ports)
    for service in SERVICES.values():
        settings = service["environment"]
        login = settings.get("NEO4J_PASSWORD") or settings["PASSWORD"]
        assert re.fullmatch(r"\$\{NEO4J_PASSWORD:\?[^}]+\}", login)


def test_the_real_admin_tool_takes_a_password_that_looks_like_a_flag(tmp_path):
    *shell, script = SERVICES["neo4j"]["command"]
    setting, _, _ = script.replace("$$", "$").partition("&&")
    program, arguments = setting.split(maxsplit=1)
    echo = [*shell, f'printf "%s\\n" {arguments}']
    words = subprocess.check_output(echo, env={"PASSWORD": "-v a/b $HOME"}, text=True).splitlines()
    assert program == "neo4j-admin" and words[-1] == "-v a/b $HOME"
    release.fetch(lambda *_: None)
    server = LocalServer(tmp_path, "256m")
    java.configure(server.home, server.port, {})
    server.admin(*words)
    assert (tmp_path / "data" / "dbms" / "auth.ini").exists()
    with pytest.raises(RuntimeError, match="neo4j-admin failed"):
        server.admin(*(word for word in words if word != "--"))


def test_the_dashboard_takes_its_flags_and_has_the_file_of_its_health_check():
    name, *arguments = SERVICES["dashboard"]["command"]
    given = typer.main.get_command(app).commands[name].make_context(name, arguments).params
    assert f"127.0.0.1:{given['port']}:{given['port']}" in SERVICES["dashboard"]["ports"]
    [file] = re.findall(r"/(assets/[\w.]+)", SERVICES["dashboard"]["healthcheck"]["test"][-1])
    assert (ROOT / "pipeline" / "dashboard" / file).exists()


def test_the_image_gets_all_that_the_wheel_is_built_from():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
    packages = settings["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    needed = {"pyproject.toml", settings["project"]["readme"], *packages}
    copied = re.findall(r"^COPY ([^-].*) \S+$", (ROOT / "docker" / "Dockerfile").read_text(), re.M)
    let_in = re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.M)
    assert set(" ".join(copied).split()) == set(let_in) == needed
