"""Stocks and runs: the first screen."""

from starlette.responses import Response

from sedar.drafts.listing import list_runs, list_stocks
from sedar.page.visit import Visit


def show(visit: Visit) -> Response:
    stocks = list_stocks()
    return visit.screen(
        "home",
        stocks=stocks,
        runs=list_runs(),
        names={stock.stock: stock.name for stock in stocks},
        jobs=[job for job in reversed(visit.site.jobs.every) if not job.folder],
    )


def plot(visit: Visit) -> Response:
    svg = visit.site.plots.svg(visit["plot"])
    policy = {"Content-Security-Policy": "sandbox; default-src 'none'; style-src 'unsafe-inline'"}
    return Response(svg, 200 if svg else 404, policy, "image/svg+xml")
