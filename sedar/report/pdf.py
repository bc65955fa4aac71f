"""HTML to a tagged PDF. WeasyPrint is imported late: it is slow to load and needs Pango from the system."""

import base64
import contextlib
import io
import platform
import re
import shutil
from pathlib import Path
from typing import Any

# Escaped text has no quotation mark, so only a template's own markup can match.
_EMBEDDED = re.compile(r'"data:(font/ttf|image/svg\+xml);base64,([A-Za-z0-9+/=]+)"')


def write_pdf(html: str, path: Path) -> bool:
    """False if this machine cannot make PDFs."""
    try:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            from weasyprint import HTML
            from weasyprint.text.fonts import FontConfiguration
            from weasyprint.urls import URLFetcher, URLFetcherResponse
    except (ImportError, OSError):
        return False
    html, parts = _set_aside(html)

    class Embedded(URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url not in parts:
                return super().fetch(url, headers)
            return URLFetcherResponse(url, base64.b64decode(parts[url][1]), {"Content-Type": parts[url][0]})

    # Figures and fonts are embedded, so nothing needs the network or a local file.
    fetcher = Embedded(allowed_protocols={"data"})
    HTML(string=html, url_fetcher=fetcher).write_pdf(path, font_config=FontConfiguration(), pdf_tags=True)
    return True


def _set_aside(html: str) -> tuple[str, dict[str, tuple[str, str]]]:
    """Gives short addresses to the fonts and figures, whose megabytes are slow to parse as HTML and CSS."""
    parts: dict[str, tuple[str, str]] = {}

    def address(match: re.Match[str]) -> str:
        parts[url := f"embedded:{len(parts)}"] = match[1], match[2]
        return f'"{url}"'

    return _EMBEDDED.sub(address, html), parts


def pango_install_line() -> str:
    if platform.system() == "Darwin":
        return "brew install pango"
    if platform.system() == "Windows":
        return "pacman -S mingw-w64-x86_64-pango (in an MSYS2 shell)"
    others = {"dnf": "sudo dnf install pango", "pacman": "sudo pacman -S pango", "apk": "apk add pango"}
    debian = "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"
    return next((line for manager, line in others.items() if shutil.which(manager)), debian)
