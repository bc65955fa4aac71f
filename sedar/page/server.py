"""Serves the page on this machine alone, until it is stopped."""

import os
import socket
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager

import uvicorn

from sedar.errors import SedarError
from sedar.page.app import application
from sedar.page.visit import Site
from sedar.runtime.project import Project, confined, located
from sedar.runtime.stopping import on_stop

_LOOPBACK = "127.0.0.1"


def serve(folder: Project = None, port: int = 0, browser: bool = True) -> None:
    """Prints the page's address, and opens it. With a `port` of 0, any free one is taken."""
    with _listening(port) as listener, opened(folder, listener.getsockname()[1]) as site:
        print(site.address, flush=True)
        if browser:
            threading.Thread(target=webbrowser.open, args=[site.address], daemon=True).start()
        settings = uvicorn.Config(
            application(site),
            log_level="error",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=1,
        )
        uvicorn.Server(settings).run([listener])


@contextmanager
def opened(folder: Project, port: int) -> Iterator[Site]:
    """Within it, the folder's stocks can use no file outside it. After it, no worker is left."""
    if not (path := located(folder or "").resolve()).is_dir():
        raise SedarError(f"serve: {path} is not a folder. Name one that exists, or create it.")
    site = Site(path, port)
    confined.add(path)
    try:
        with on_stop(site.close):
            yield site
    finally:
        site.close()
        confined.discard(path)


def _listening(port: int) -> socket.socket:
    if not 0 <= port < 2**16:
        raise SedarError(f"--port: {port} is no port. Give one up to 65535, or leave it out.")
    try:
        return socket.create_server((_LOOPBACK, port))
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise SedarError(
            f"--port: cannot listen on {port}: {cause}. Give another, or leave it out."
        ) from None
