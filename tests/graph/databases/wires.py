"""Listeners on loopback: one that stands between the driver and the real server, and meddles."""

import enum
import select
import socket
import socketserver
import ssl
import threading
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

COMMIT = bytes.fromhex("0002b0120000")
IGNORED = bytes.fromhex("0002b07e0000")


class Fate(enum.Enum):
    PASS = enum.auto()
    LOSE = enum.auto()
    LOSE_THE_ANSWER = enum.auto()


@dataclass
class Relay:
    address: str = ""
    meddled: int = 0
    sent: list = field(default_factory=list)


class _Listener(socketserver.ThreadingTCPServer):
    daemon_threads = allow_reuse_address = True


@contextmanager
def listening(serve, port=0):
    """The port of a listener that calls `serve(socket)` for each client."""

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            with suppress(OSError):
                serve(self.request)

    with _Listener(("127.0.0.1", port), Handler) as listener:
        threading.Thread(target=listener.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield listener.server_address[1]
        finally:
            listener.shutdown()


def failure(code):
    """Bolt's FAILURE message with this status code."""
    fields = {"neo4j_code": code, "message": "no", "gql_status": "50N42", "description": "no"}
    texts = (text.encode() for pair in fields.items() for text in pair)
    body = b"\xb1\x7f\xa4" + b"".join(b"\xd0%c%s" % (len(text), text) for text in texts)
    return len(body).to_bytes(2) + body + b"\0\0"


@contextmanager
def relay(server, judge=lambda sent: Fate.PASS, certificate=None):
    """`judge` gives a Fate to what the driver sends, or the bytes of an answer to it.

    The server's own port is replaced in its answers, so that routing leads here too.
    """
    state = Relay()

    def serve(near):
        near.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        with socket.create_connection(("127.0.0.1", server.port)) as far:
            far.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            near = _encrypted(near, certificate) if certificate else near
            while data := (ready := select.select([near, far], [], [])[0][0]).recv(1 << 16):
                if ready is far:
                    near.sendall(data.replace(b".1:%d" % server.port, b".1:%d" % port))
                    continue
                state.sent.append(data)
                fate = judge(data)
                state.meddled += fate is not Fate.PASS
                if not _meet(fate, data, near, far):
                    return

    with listening(serve) as port:
        state.address = f"bolt://127.0.0.1:{port}"
        yield state


def _meet(fate, data, near, far):
    """Whether the connection lives on. A query is two messages, and its second is ignored."""
    if isinstance(fate, bytes):
        near.sendall(fate if COMMIT in data else fate + IGNORED)
        return True
    if fate is not Fate.LOSE:
        far.sendall(data)
    if fate is Fate.LOSE_THE_ANSWER:
        far.recv(1 << 16)
    return fate is Fate.PASS


def _encrypted(client, certificate):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate)
    return context.wrap_socket(client, server_side=True)
