"""What each failure of the Neo4j driver means, and how to tell the user."""

from __future__ import annotations

import re
import ssl
from collections.abc import Iterator

from neo4j import exceptions as errors

from graph.cypher import read_only
from graph.databases.address import Server
from graph.databases.database import RefusedError, TooLargeError
from stablelattice.base.errors import InputError, StoreError

FAILURES = (errors.Neo4jError, errors.DriverError, OSError)

_DROPPED = (
    errors.ServiceUnavailable,
    errors.SessionExpired,
    errors.ConnectionAcquisitionTimeoutError,
    OSError,
)
_READ_ONLY = ("ForbiddenOnReadOnlyDatabase", "WriteOnReadOnlyAccessDatabase")


def name(error: Exception) -> str:
    """The last part of the server's status code; empty if the error is not the server's."""
    return (error.code or "").rpartition(".")[2] if isinstance(error, errors.Neo4jError) else ""


def is_of_shared_memory(error: Exception) -> bool:
    """Whether the pool is full that all transactions share, be it by this one or by others."""
    return name(error) == "MemoryPoolOutOfMemoryError"


def is_timeout(error: Exception) -> bool:
    return name(error).startswith(("TransactionTimedOut", "LockClientStopped"))


def is_misrouted(error: Exception) -> bool:
    """Whether a write went to a member of a cluster that cannot take it."""
    return name(error) in ("NotALeader", "ForbiddenOnReadOnlyDatabase")


def forbids_writing(error: Exception) -> bool:
    return name(error) in ("Forbidden", "AccessMode", "NotALeader", *_READ_ONLY)


def may_pass(error: Exception) -> bool:
    """Whether trying again could help. Neo4j calls some failures transient that are not."""
    if _is_too_large(error) or name(error) in _READ_ONLY or is_timeout(error):
        return False
    if name(error) == "EquivalentSchemaRuleAlreadyExists":  # Two first writers at once.
        return True
    if isinstance(error, _DROPPED):
        return True
    return isinstance(error, errors.Neo4jError | errors.DriverError) and error.is_retryable()


def of_query(error: Exception) -> InputError | None:
    """The failure as the fault of a user's query, if it is not the server's."""
    if name(error) == "AccessMode":
        return InputError(read_only.WRITES)
    code = (error.code or "") if isinstance(error, errors.Neo4jError) else ""
    if ".Statement." in code or ".Procedure." in code or _is_too_large(error):
        return InputError(f"the query failed: {_said(error)}")
    return None


def of_store(error: Exception, server: Server) -> StoreError:
    said = _said(error).replace(server.password, "***") if server.password else _said(error)
    if "Memory" in name(error):
        return TooLargeError(f"{server.address} ran out of memory; give it a larger heap ({said})")
    if not isinstance(error, errors.Neo4jError):
        return StoreError(_broken_connection(error, server, said))
    if denial := _denial(error, server, said):
        return StoreError(denial)
    if isinstance(error, errors.DatabaseError):
        return RefusedError(
            f"{server.address} failed; check whether its disk is full, and its debug.log ({said})"
        )
    return RefusedError(f"{server.address} refused: {said}")


def crowded(server: Server) -> RefusedError:
    return RefusedError(
        f"other transactions are using the memory of {server.address}; "
        "try again when they have ended, or give it a larger heap"
    )


def _denial(error: Exception, server: Server, said: str) -> str | None:
    """Why the server would take nothing from this user, however small."""
    address = server.address
    match name(error):
        case "Unauthorized" | "AuthenticationRateLimit" | "CredentialsExpired":
            hint = "check NEO4J_USERNAME and" if server.password else "set"
            return f"{address} refused the login; {hint} NEO4J_PASSWORD ({said})"
        case "DatabaseNotFound":
            return f"{address} has no database {server.database!r}; check NEO4J_DATABASE"
        case "Forbidden":
            return (
                f"{address} does not let the user {server.username} do this; "
                f"docs/stores.md lists the privileges that are needed ({said})"
            )
        case "NotALeader":
            hint = "try again" if server.is_routed else "a neo4j:// address finds the one that is"
            return f"{address} is not the leader of its cluster, and cannot write; {hint}"
    return f"{address} refused: {said}" if forbids_writing(error) else None


def _broken_connection(error: Exception, server: Server, said: str) -> str:
    address, causes = server.address, list(_causes(error))
    told = " ".join(map(str, causes))
    if old := re.search(r"not supported for the Bolt Protocol \D*(\d+)\D+(\d+)", told):
        release = f"Neo4j {old[1]}.{old[2]}" if old[1] == "4" else "an old release of Neo4j"
        return f"{address} runs {release}; 5.26 or later is needed"
    if isinstance(error, errors.UnsupportedServerProduct):
        return f"{address} speaks no version of Bolt that we know; Neo4j 5.26 or later is needed"
    for cause in causes:
        if isinstance(cause, ssl.SSLCertVerificationError):
            return (
                f"the TLS certificate of {address} is not trusted ({cause.verify_message}); name "
                "its authority's file in SSL_CERT_FILE, or write +ssc for +s to accept it unchecked"
            )
    if "Failed to establish encrypted connection" in told:
        return (
            f"the TLS handshake with {address} failed ({_said(causes[-1])}); "
            "if the server has no TLS, write the address without +s or +ssc"
        )
    is_reset = "handshake" in told and isinstance(causes[-1], ConnectionResetError)
    if (is_reset or "incomplete handshake" in told) and not server.is_encrypted:
        return (
            f"{address} closed the connection unanswered; it may be starting, or, "
            f"if it requires TLS, write {address.replace('://', '+s://')}"
        )
    return f"cannot reach Neo4j at {address}; is it running? ({said})"


def _is_too_large(error: Exception) -> bool:
    return "Memory" in name(error) or "StackOverFlow" in name(error)


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        grouped = error.exceptions[0] if isinstance(error, BaseExceptionGroup) else None
        error = grouped or error.__cause__ or error.__context__


def _said(error: BaseException) -> str:
    text = error.message if isinstance(error, errors.Neo4jError) else str(error)
    return " ".join((text or type(error).__name__).split())
