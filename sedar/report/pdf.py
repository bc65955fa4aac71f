"""HTML to a tagged PDF. WeasyPrint is imported late: it is slow to load and needs Pango from the system."""

import contextlib
import io
import platform
import shutil
from pathlib import Path


def write_pdf(html: str, path: Path) -> bool:
    """False if this machine cannot make PDFs."""
    try:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            from weasyprint import HTML
            from weasyprint.text.fonts import FontConfiguration
            from weasyprint.urls import URLFetcher
    except (ImportError, OSError):
        return False
    # Figures and fonts are embedded, so nothing needs the network or a local file.
    fetcher = URLFetcher(allowed_protocols={"data"})
    HTML(string=html, url_fetcher=fetcher).write_pdf(path, font_config=FontConfiguration(), pdf_tags=True)
    return True


def pango_install_line() -> str:
    if platform.system() == "Darwin":
        return "brew install pango"
    if platform.system() == "Windows":
        return "pacman -S mingw-w64-x86_64-pango (in an MSYS2 shell)"
    others = {"dnf": "sudo dnf install pango", "pacman": "sudo pacman -S pango", "apk": "apk add pango"}
    debian = "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"
    return next((line for manager, line in others.items() if shutil.which(manager)), debian)
