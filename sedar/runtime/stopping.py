"""Ends this process at once, and leaves nothing half done.

Python acts on a signal only between two lines of its main thread, and one line may compile for many seconds.
So another thread waits for the signal, does the clearing up that has been asked for, and ends the process.
"""

import contextlib
import os
import signal
import socket
import sys
import threading
from collections.abc import Callable, Iterator
from typing import NoReturn

from sedar.text import clean

ClearUp = Callable[[], str | None]  # It may give a sentence that says what was kept.

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
_LONGEST = 3.0  # seconds of clearing up, should a disk or a terminal hang
_CLEAR_UPS: list[ClearUp] = []

# A stop waits for whoever holds this, and then keeps it, so that nothing begins or ends behind its back.
uninterrupted = threading.RLock()


@contextlib.contextmanager
def on_stop(clear_up: ClearUp) -> Iterator[None]:
    """`clear_up` is called, on another thread, if the process is stopped within this block."""
    with uninterrupted:
        _CLEAR_UPS.append(clear_up)
    try:
        yield
    finally:
        with uninterrupted:
            _CLEAR_UPS.remove(clear_up)


def stop(code: int) -> NoReturn:
    threading.Timer(_LONGEST, os._exit, [code]).start()
    uninterrupted.acquire()
    kept = []
    for clear_up in reversed(_CLEAR_UPS):
        with contextlib.suppress(Exception):
            kept.append(clear_up())
    with contextlib.suppress(Exception):
        print(interrupted("\n".join(filter(None, kept))), file=sys.stderr, flush=True)
    os._exit(code)


def interrupted(kept: str) -> str:
    return f"Interrupted. {clean(kept) or 'Nothing unfinished was kept.'}"


@contextlib.contextmanager
def at_any_signal() -> Iterator[None]:
    """Within it, Ctrl-C or a request to terminate calls `stop`. A signal that was ignored stays so."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    wanted = [number for number in _SIGNALS if signal.getsignal(number) not in (signal.SIG_IGN, None)]
    # The interpreter writes each signal's number to a socket as it comes, whatever the main thread is doing.
    listener, speaker = socket.socketpair()
    speaker.setblocking(False)

    def listen() -> None:
        while heard := listener.recv(1):
            if heard[0] in wanted:
                stop(128 + heard[0])

    watcher = threading.Thread(target=listen, daemon=True)
    watcher.start()
    earlier_socket = signal.set_wakeup_fd(speaker.fileno())
    earlier_handlers = {number: signal.signal(number, lambda *_: None) for number in wanted}
    try:
        yield
    finally:
        for number, handler in earlier_handlers.items():
            signal.signal(number, handler)
        signal.set_wakeup_fd(earlier_socket)
        speaker.close()
        watcher.join()
        listener.close()
