"""What lasts while the page is served, and what a screen is given for one request."""

import secrets
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote, urlencode

from jinja2 import Environment, PackageLoader, StrictUndefined
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse

from sedar.config import limits
from sedar.drafts.listing import ListedRun, listed_run
from sedar.errors import SedarError
from sedar.page.guard import TOO_LARGE
from sedar.page.jobs import Jobs
from sedar.page.plots import Plots
from sedar.page.process import Meetings
from sedar.runtime.project import within_reach
from sedar.standards.formatting import sentence


def leads_inward(path: str) -> bool:
    return "\0" not in path and ".." not in Path(path).parts and not Path(path).anchor


def command_of(words: Sequence[str]) -> str:
    return f"python -m sedar {shlex.join(words)}"


_TEMPLATES = Environment(
    loader=PackageLoader("sedar.page"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters |= {"sentence": sentence, "command": command_of}
_TEMPLATES.globals |= {"most_bytes": limits.FILE_BYTES, "too_large": TOO_LARGE}


class Done(NamedTuple):
    """The last thing that was done to a stock."""

    words: str
    command: Sequence[str] = ()
    lists: Sequence[tuple[str, Sequence[str]]] = ()  # under their headings, as `convert` prints them


class Site:
    def __init__(self, folder: Path, port: int) -> None:
        self.folder = folder
        self.port = port
        self.secret = secrets.token_urlsafe(18)
        self.address = f"http://127.0.0.1:{port}/{self.secret}/"
        self.jobs = Jobs(folder)
        self.meetings = Meetings(folder)
        self.plots = Plots()
        self.done: dict[str, Done] = {}  # by stock

    def close(self) -> str:
        self.jobs.close()
        self.meetings.close()
        return "The page has stopped, and all that it saved is kept."

    def link(self, *parts: object, **query: Any) -> str:
        given = urlencode({name: value for name, value in query.items() if value}, doseq=True)
        return f"/{self.secret}/{quote('/'.join(map(str, parts)))}{'?' if given else ''}{given}"


class Upload(NamedTuple):
    control: str
    name: str
    content: bytes


@dataclass
class Visit:
    site: Site
    request: Request
    form: dict[str, list[str]] = field(default_factory=dict)
    uploads: list[Upload] = field(default_factory=list)

    def __getitem__(self, name: str) -> Any:
        """A part of the address, or else a field of the form."""
        return self.request.path_params.get(name, self.form.get(name, [""])[0])

    @property
    def waits(self) -> bool:
        """A screen comes first without its slow parts, and its script then asks for the whole."""
        return "x-whole" in self.request.headers

    def run(self, name: str | None = None) -> ListedRun:
        """That of the address, unless it is named."""
        name = self["run"] if name is None else name
        folder = self.site.folder / name
        if not (leads_inward(name) and (found := listed_run(within_reach(folder)))):
            raise SedarError(f"There is no run '{name}' in this folder. It may have been moved.")
        for file in folder.rglob("*"):
            if file.is_symlink():
                within_reach(file)
        return found

    def screen(self, template: str, code: int = 200, **values: Any) -> HTMLResponse:
        site = self.site
        shared = {"link": site.link, "project": site.folder, "active": site.jobs.active(), "screen": template}
        return HTMLResponse(_TEMPLATES.get_template(f"{template}.html").render(shared | values), code)

    def go(self, *parts: object, **query: Any) -> JSONResponse:
        return JSONResponse({"go": self.site.link(*parts, **query)})
