"""The page is its user's alone, and keeps to its folder. All of this is tried on the test's own files."""

import json
import shutil
import socket
from urllib.parse import urlsplit

import pytest

from sedar.config import limits
from sedar.errors import SedarError
from sedar.page.server import _listening, serve

PRIVATE = "year,catch\n2001,987654\n2002,987654\n"
MARKUP = 'Cod <i id="planted"><script> {{7*7}} ${x}'


@pytest.fixture(scope="module")
def outside(visitor):
    """Beside the page's folder: a table, and what looks like a run."""
    (folder := visitor.folder.parent / "outside").mkdir()
    (folder / "catch.csv").write_text(PRIVATE)
    (folder / "comparison.csv").write_text(PRIVATE)
    return folder


@pytest.mark.parametrize("path", ["/", "/wrong/", "/static/page.css", "/stocks/goliath/data", "/%C3%A9/"])
def test_a_request_without_the_secret_is_refused(visitor, path):
    reply = visitor.get(path)
    assert reply.status == 403
    assert urlsplit(visitor.address).path.strip("/") not in f"{reply.text}{reply.headers}"


def test_a_part_of_the_secret_is_not_enough(visitor):
    assert visitor.get("").status == 200
    assert visitor.get(f"{urlsplit(visitor.address).path[:-2]}/").status == 403


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example", "Origin": "http://other.example"},
        {"Host": "127.0.0.1:1", "Origin": "http://127.0.0.1:1"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_another_host_or_origin_is_refused(visitor, headers):
    assert visitor.get("", **headers).status == 403
    assert visitor.post("start", {"name": "foreign"}, **headers).status == 403
    assert not (visitor.folder / "conf/stock/foreign.yaml").exists()


def test_a_change_must_state_its_origin(visitor):
    assert visitor.get("", Origin=None).status == 200
    assert visitor.post("start", {"name": "foreign"}, Origin=None).status == 403


def test_it_listens_on_loopback_alone():
    with _listening(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


def test_a_port_in_use_and_a_missing_folder_are_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(SedarError, match="cannot listen on"):
        serve(tmp_path, taken.getsockname()[1], browser=False)
    with pytest.raises(SedarError, match="absent is not a folder"):
        serve(tmp_path / "absent", browser=False)


def test_no_address_leads_out_of_the_folder(visitor, outside):
    shutil.copytree(outside, visitor.folder / "inside")
    (visitor.folder / "linked").symlink_to(outside)
    (visitor.folder / "inside/link.csv").symlink_to(outside / "catch.csv")
    (visitor.folder / "loose.csv").write_text(PRIVATE)
    assert visitor.get("files/inside/catch.csv").text == PRIVATE
    for path in (
        "files/../outside/catch.csv",
        "files/inside/..%2F..%2Foutside%2Fcatch.csv",
        f"files/{outside}/catch.csv",
        "files/linked/catch.csv",
        "files/inside/link.csv",
        "files/loose.csv",  # It is inside, but is no file of a run.
        "runs/../outside",
        "runs/linked",
        "what-if/../outside",
        "static/../app.py",
    ):
        reply = visitor.get(path)
        assert reply.status in (404, 422), path
        assert "987654" not in reply.text
    assert "runs/linked" not in visitor.get("").text


def test_a_stock_cannot_name_a_table_outside_the_folder(visitor, outside):
    visitor.post("start", {"name": "reaching"})
    for name in (outside / "catch.csv", "../outside/catch.csv"):
        visitor.change("reaching", "data.catch", name)
        reply = visitor.get("stocks/reaching/data")
        assert "the page uses nothing outside that folder" in reply.text
        assert "987654" not in reply.text


def test_nothing_is_written_outside_the_folder(visitor, outside):
    before = sorted(outside.iterdir())
    visitor.post("start", {"name": "../../../outside/writing"})
    visitor.post("start", {"name": "writing"})
    visitor.act("writing", "files", files={"../../../outside/new.csv": PRIVATE})
    assert len(list((visitor.folder / "data/writing").iterdir())) == 1
    assert visitor.post("convert", {"name": "converted"}, {"..": PRIVATE}).status == 422
    assert sorted(outside.iterdir()) == before


@pytest.mark.slow
def test_a_run_is_not_written_outside_the_folder(visitor, outside):
    started = visitor.post("stocks/goliath/run", {"overrides": f"out={outside}/run"})
    assert "leads out of" in visitor.job_showing(started, "It could not finish").text
    assert not (outside / "run").exists()


def test_too_large_a_file_is_refused_before_it_is_read(visitor):
    reply = visitor.send("POST", "stocks/goliath/files", Content_Length=str(2 * limits.FILE_BYTES))
    assert reply.status == 413
    assert "100 MB" in reply.text
    assert visitor.send("POST", "stocks/goliath/files", Transfer_Encoding="chunked").status == 411


def test_markup_in_a_name_or_a_table_stays_text(visitor):
    stock = json.loads(visitor.post("start", {"name": MARKUP}).text)["go"].split("/")[-2]
    table = "year,<b id=planted>trawl</b> CPUE\n2001,1.5\n2002,<i id=planted>2</i>\n"
    visitor.act(stock, "files", files={"<u id=planted>indices.csv": table})
    for path in ("", *(f"stocks/{stock}/{screen}" for screen in ("stock", "run", "data"))):
        reply = visitor.get(path)
        assert MARKUP in reply.words("//h1 | //b")
        assert reply.find("//*[@id='planted'] | //script[not(@src)]") == []
        assert reply.headers["Content-Security-Policy"].startswith("default-src 'self'")
    assert "<i id=planted>2</i>" in reply.words("//td")


def test_a_runs_own_page_can_run_no_script(visitor):
    (run := visitor.folder / "sent").mkdir()
    (run / "comparison.csv").touch()
    (run / "comparison.html").write_text(MARKUP)
    assert visitor.get("files/sent/comparison.html").headers["Content-Security-Policy"].startswith("sandbox;")
