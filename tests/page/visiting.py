"""Requests to a page that a test has started, with no browser."""

import http.client
import json
import time
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from lxml import html

_BOUNDARY = "between-the-parts"


class Reply(NamedTuple):
    status: int
    text: str
    headers: http.client.HTTPMessage

    def find(self, path):
        return html.fromstring(self.text).xpath(path)

    def words(self, path):
        return [" ".join(found.text_content().split()) for found in self.find(path)]


class Visitor(NamedTuple):
    folder: Path
    address: str

    def send(self, method, path, body=None, **headers):
        """A path with no leading slash follows the secret. A header of None is left out."""
        url = urlsplit(self.address)
        headers = {"Origin": f"http://{url.netloc}"} | headers
        connection = http.client.HTTPConnection(url.netloc)
        try:
            sent = {name.replace("_", "-"): value for name, value in headers.items() if value is not None}
            connection.request(method, path if path.startswith("/") else url.path + path, body, sent)
            reply = connection.getresponse()
            return Reply(reply.status, reply.read().decode(errors="replace"), reply.headers)
        finally:
            connection.close()

    def get(self, path, **headers):
        return self.send("GET", path, **headers)

    def post(self, path, fields=(), files=(), **headers):
        parts = [(f'name="{name}"', value) for name, value in dict(fields).items()]
        parts += [(f'name="files"; filename="{name}"', text) for name, text in dict(files).items()]
        body = "".join(
            f"--{_BOUNDARY}\r\nContent-Disposition: form-data; {about}\r\n\r\n{text}\r\n"
            for about, text in parts
        )
        kind = f"multipart/form-data; boundary={_BOUNDARY}"
        return self.send("POST", path, f"{body}--{_BOUNDARY}--\r\n".encode(), Content_Type=kind, **headers)

    def version(self, stock):
        return self.get(f"stocks/{stock}/data").find("//@data-version")[0]

    def act(self, stock, action, fields=(), files=()):
        """As from a screen that has just been loaded."""
        return self.post(f"stocks/{stock}/{action}", {"version": self.version(stock)} | dict(fields), files)

    def change(self, stock, key, value):
        return self.act(stock, "field", {"key": json.dumps(key.split(".")), "value": value})

    def job_showing(self, started, words, seconds=120):
        """Waits until the screen of the job that was `started` has these words."""
        end = time.monotonic() + seconds
        while words not in (reply := self.get(json.loads(started.text)["go"])).text:
            assert time.monotonic() < end, reply.words("//main")
            time.sleep(0.2)
        return reply
