import browsing
import pytest
from visiting import Visitor


@pytest.fixture(scope="session")
def visitor(tmp_path_factory):
    """One server for the quick tests, each of which has stocks of its own."""
    folder = tmp_path_factory.mktemp("page") / "my stocks é"
    folder.mkdir()
    with browsing.served(folder) as (_, address):
        yield Visitor(folder, address)


@pytest.fixture
def tab():
    """It fails a test in which a script fails, or anything is fetched from another address."""
    if not browsing.chromium():
        pytest.skip("needs Chromium on the PATH, or named in the variable CHROMIUM")
    faults = []
    addresses = []
    with browsing.browser() as browser:
        context = browser.new_context(viewport={"width": 1366, "height": 768})
        context.set_default_timeout(120_000)
        context.on("weberror", lambda fault: faults.append(fault.error))
        context.on("request", lambda request: addresses.append(request.url))
        yield context.new_page()
    assert faults == []
    assert [address for address in addresses if not address.startswith("http://127.0.0.1:")] == []
