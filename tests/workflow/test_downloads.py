"""Downloads, against a server on loopback."""

import hashlib
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest

import publishers
from planned import call_script
from suikei.errors import InputError
from suikei.workflow.plan import Plan
from support import snakemake, write_settings
from table_files import as_text

TABLE = as_text(publishers.tidy()).encode()
OTHER_TABLE = TABLE + b"\n"
PAGE = b"<!DOCTYPE html><html>Sorry</html>"
# Status, headers and body.
REPLIES = {
    "good": (200, {}, TABLE),
    "other": (200, {}, OTHER_TABLE),
    "empty": (200, {}, b""),
    "page": (200, {}, PAGE),
    "absent": (404, {}, PAGE),
    "busy": (503, {}, PAGE),
    "moved": (302, {"Location": "/elsewhere?id=good"}, b""),
    "moved_to_nothing": (302, {"Location": "/elsewhere?id=absent"}, b""),
    "moved_to_page": (302, {"Location": "/elsewhere?id=page"}, b""),
    "circle": (302, {"Location": "/file-download?id=circle"}, b""),
    "broken": (200, {"Content-Length": len(TABLE)}, TABLE[:50]),
    "broken_chunk": (200, {"Transfer-Encoding": "chunked"}, b"fff\r\n" + TABLE[:50]),
    "broken_unsaid": (200, {}, TABLE[:50]),
}


def sha256(content):
    return hashlib.sha256(content).hexdigest()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        (name,) = parse_qs(urlsplit(self.path).query)["id"]
        self.server.asked.append(name)
        status, headers, body = self.server.replies[name]
        self.send_response(status)
        for header, value in headers.items():
            self.send_header(header, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.asked, running.replies = [], dict(REPLIES)
        running.url = f"http://127.0.0.1:{running.server_port}/file-download?kind=0&id="
        threading.Thread(target=running.serve_forever, args=[0.01], daemon=True).start()
        yield running
        running.shutdown()


def download(url, path):
    call_script("download", "--url", url, "--sha256", sha256(TABLE), "--output", path)
    return path.read_bytes()


def test_addresses_that_differ_in_their_query_land_apart_when_asked_for_and_once(server, tmp_path):
    inputs = {
        "census": {"url": f"{server.url}good", "sha256": sha256(TABLE)},
        "history": {"url": f"{server.url}other", "sha256": sha256(OTHER_TABLE)},
    }
    settings = {"inputs": inputs}
    with pytest.raises(InputError, match="download=true"):
        Plan(settings)
    targets = list(Plan(settings | {"download": True}).downloads)
    assert server.asked == []

    own = write_settings(tmp_path / "own.yaml", settings | {"download": True})
    snakemake(tmp_path / "results", *targets, "--configfile", own)
    assert [path.read_bytes() for path in targets] == [TABLE, OTHER_TABLE]
    assert not Plan(settings | {"download": True}).downloads
    assert sorted(server.asked) == ["good", "other"]


def test_a_redirect_is_followed(server, tmp_path):
    assert download(f"{server.url}moved", tmp_path / "table") == TABLE


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ("other", "another table, or a revised one"),
        ("empty", "was empty"),
        ("page", "a web page"),
        ("absent", r"no such file \(HTTP 404\)"),
        ("busy", r"HTTP 503\). Try again later"),
        ("moved_to_nothing", r"→ \S+/elsewhere\?id=absent: The server has no such file"),
        ("moved_to_page", "a web page"),
        ("circle", "redirects without end"),
        ("broken", "broke off half way"),
        ("broken_chunk", "broke off half way"),
        ("broken_unsaid", "it is incomplete"),
    ],
)
def test_a_wrong_reply_gets_its_cause_and_leaves_nothing(server, tmp_path, reply, cause):
    path = tmp_path / "downloads" / "table"
    with pytest.raises(InputError, match=cause) as caught:
        download(server.url + reply, path)
    assert server.url + reply in str(caught.value)
    assert sha256(REPLIES[reply][2]) not in str(caught.value)
    assert not list(path.parent.iterdir())
    server.replies[reply] = REPLIES["good"]
    assert download(server.url + reply, path) == TABLE


def test_a_server_that_is_down_is_not_taken_for_a_full_disk(server, tmp_path):
    with socket.socket() as deaf, pytest.raises(InputError, match="cannot be reached"):
        deaf.bind(("127.0.0.1", 0))
        download(f"http://127.0.0.1:{deaf.getsockname()[1]}/", tmp_path / "table")


def test_the_date_of_an_api_reply_is_left_out_of_its_checksum(server, tmp_path):
    head, rest = b'"RESULT"\n"STATUS","0"\n', b'"VALUE"\n' + TABLE
    reply = head + b'"DATE","2026-01-02T03:04:05.678+09:00"\n' + rest
    server.replies["api"] = (200, {}, reply)
    words = ["--url", server.url + "api", "--output", tmp_path / "reply.csv", "--sha256"]
    with pytest.raises(InputError, match=sha256(head + rest)):
        call_script("download", *words, sha256(head))
    call_script("download", *words, sha256(head + rest))
    assert (tmp_path / "reply.csv").read_bytes() == reply
