"""The server's password: NEO4J_PASSWORD if that is set, or else one that is made and kept."""

from __future__ import annotations

import hashlib
import secrets
from pathlib import Path

from graph.server.disk import write_whole
from graph.server.home import USER, Home
from stablelattice.base.errors import InputError, StoreError

_SHORTEST = 8
_ROUNDS = 1024


def check(home: Home, chosen: str | None) -> None:
    if chosen and len(chosen) < _SHORTEST:
        raise InputError(f"Neo4j needs a NEO4J_PASSWORD of at least {_SHORTEST} characters")
    if home.has_data and not (chosen or home.password):
        raise _other_password(home)


def prepare(home: Home, chosen: str | None) -> None:
    """Leave the password where a new server looks for it.

    `neo4j-admin dbms set-initial-password` writes the same, but would show the password to `ps`.
    """
    password = home.password or chosen
    if not password:
        password = secrets.token_hex(16)
        write_whole(home.password_file, f"{password}\n".encode())
    salt = secrets.token_bytes(32)
    digest = salt + password.encode()
    for _ in range(_ROUNDS):
        digest = hashlib.sha256(digest).digest()
    entry = f"{USER}:SHA-256,{digest.hex()},{salt.hex()},{_ROUNDS}:\n"
    write_whole(_initial_file(home), entry.encode())


def confirm(home: Home, chosen: str | None) -> None:
    """Log in to the server, which must hold its port. A chosen password replaces a kept one."""
    kept = home.password
    if kept and _accepts(home, kept):
        if chosen and chosen != kept:
            change = "ALTER CURRENT USER SET PASSWORD FROM $kept TO $chosen"
            _accepts(home, kept, change, kept=kept, chosen=chosen)
            home.password_file.unlink()
    elif chosen and _accepts(home, chosen):
        home.password_file.unlink(missing_ok=True)
    else:
        raise _other_password(home)
    _initial_file(home).unlink(missing_ok=True)


def _accepts(home: Home, password: str, statement: str = "RETURN 1", **parameters: str) -> bool:
    import neo4j
    from neo4j import exceptions as errors

    try:
        with neo4j.GraphDatabase.driver(home.uri, auth=(USER, password)) as driver:
            driver.execute_query(statement, parameters)
    except errors.AuthError:
        return False
    except (errors.Neo4jError, errors.DriverError) as error:
        raise StoreError(f"Neo4j does not answer ({error}); see {home.log_file}") from None
    return True


def _initial_file(home: Home) -> Path:
    return home.data / "dbms" / "auth.ini"


def _other_password(home: Home) -> StoreError:
    return StoreError(
        f"the data in {home.folder} has a password of your own: set NEO4J_PASSWORD to that one, "
        "or give another --home"
    )
