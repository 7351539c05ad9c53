"""Requests to stop: Ctrl-C, and a job scheduler's SIGTERM."""

from __future__ import annotations

import _thread
import signal
import sys
import threading


class Terminated(KeyboardInterrupt):
    """A job scheduler's request to stop, which is met like Ctrl-C."""


def terminate(*_: object) -> None:
    raise Terminated


def repeat_if_lost(lost: sys.UnraisableHookArgs) -> None:
    """A `sys.unraisablehook`. Python drops a request to stop that lands in a finalizer."""
    if not issubclass(lost.exc_type, KeyboardInterrupt):
        sys.__unraisablehook__(lost)
        return
    request = signal.SIGTERM if lost.exc_type is Terminated else signal.SIGINT
    threading.Timer(0.05, _thread.interrupt_main, [request]).start()
