"""The page's addresses. A GET gives a screen. A POST does something, and says where to go next."""

import threading
import traceback
from collections.abc import Awaitable, Callable
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartParser
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from sedar.config import limits
from sedar.errors import SedarError
from sedar.page.guard import Guard
from sedar.page.visit import Site, Upload, Visit
from sedar.runtime.project import in_project
from sedar.runtime.shared import one_at_a_time
from sedar.text import clean

# Each function is imported on first use, so that the first screen waits for none of the numerical libraries.
ROUTES = {
    "GET /": "home.show",
    "POST /start": "starting.start",
    "POST /convert": "starting.convert",
    "GET /stocks/{stock}/data": "data.show",
    "POST /stocks/{stock}/files": "data.add_files",
    "POST /stocks/{stock}/use": "data.use",
    "POST /stocks/{stock}/stop-using": "data.stop_using",
    "POST /stocks/{stock}/later-copy": "data.use_later_copy",
    "POST /stocks/{stock}/column": "data.say_column",
    "POST /stocks/{stock}/answer": "data.answer",
    "POST /stocks/{stock}/series": "data.add_series",
    "GET /stocks/{stock}/stock": "stock.show",
    "POST /stocks/{stock}/field": "stock.change",
    "POST /stocks/{stock}/years": "stock.take_years",
    "POST /stocks/{stock}/model": "stock.choose_model",
    "GET /stocks/{stock}/run": "stock.show_start",
    "POST /stocks/{stock}/run": "jobs.assess",
    "POST /stocks/{stock}/interim": "jobs.interim_of_stock",
    "GET /jobs/{job:int}": "jobs.show",
    "POST /jobs/{job:int}/stop": "jobs.stop",
    "POST /jobs/{job:int}/again": "jobs.again",
    "POST /compare": "jobs.compare",
    "POST /interim/{run:path}": "jobs.interim_of_run",
    "POST /evaluate/{run:path}": "jobs.evaluate",
    "POST /render/{run:path}": "jobs.render",
    "GET /runs/{run:path}": "run.show",
    "GET /files/{file:path}": "run.file",
    "GET /what-if/{run:path}": "what_if.show",
    "POST /what-if/{run:path}": "what_if.change",
    "POST /keep/{run:path}": "what_if.keep",
    "POST /advise/{run:path}": "what_if.save",
    "GET /plots/{plot}": "home.plot",
}
_SLOW_IMPORTS = ("screens.data", "drawing", "screens.stock", "screens.what_if")
MultiPartParser.spool_max_size = 2 * limits.FILE_BYTES  # An upload must not pass through a temporary file.


def application(site: Site) -> Starlette:
    routes: list[Route | Mount] = [
        Route(address.split()[1], _endpoint(site, name), methods=address.split()[:1])
        for address, name in ROUTES.items()
    ]
    matplotlib = find_spec("matplotlib")
    assert matplotlib and matplotlib.origin
    fonts = Path(matplotlib.origin).parent / "mpl-data" / "fonts" / "ttf"  # those of the report
    routes.append(Mount("/fonts", StaticFiles(directory=fonts, check_dir=False)))
    routes.append(Mount("/static", StaticFiles(directory=Path(__file__).with_name("static"))))
    routes.append(Route("/ready", _get_ready))
    return Starlette(
        routes=[Mount(f"/{site.secret}", routes=routes)],
        middleware=[Middleware(Guard, secret=site.secret, port=site.port)],
    )


def _get_ready(_: Request) -> Response:
    """The first screen asks for this once it is shown, so that the others load while it is being read."""

    def load() -> None:
        for name in _SLOW_IMPORTS:
            with one_at_a_time:
                import_module(f"sedar.page.{name}")

    threading.Thread(target=load, daemon=True).start()
    return Response(status_code=204)


def _endpoint(site: Site, name: str) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        visit = Visit(site, request)
        async with request.form() as form:
            for key, value in form.multi_items():
                if not isinstance(value, UploadFile):
                    visit.form.setdefault(key, []).append(clean(value).strip())
                elif value.filename:
                    visit.uploads.append(Upload(key, clean(value.filename), await value.read()))
        return await run_in_threadpool(_answer, name, visit)

    return endpoint


def _answer(name: str, visit: Visit) -> Response:
    module, _, function = f"sedar.page.screens.{name}".rpartition(".")
    try:
        with in_project(visit.site.folder):
            return getattr(_screen(module), function)(visit)
    except (SedarError, OSError) as error:
        message, status = str(error), 422
    except Exception as error:
        traceback.print_exc()
        message, status = f"sedar has a fault here: {error!r}. Its terminal has the details.", 500
    if visit.request.method == "POST":
        return PlainTextResponse(message, status)
    return visit.screen("problem", status, message=message)


_LOADED: dict[str, object] = {}


def _screen(module: str) -> object:
    """Only a first import waits for the lock."""
    if module not in _LOADED:
        with one_at_a_time:
            _LOADED[module] = import_module(module)
    return _LOADED[module]
