"""Downloads, against a server on loopback."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

import publishers
from planned import loaded
from support import snakemake, write_settings
from table_files import as_text

TABLE = as_text(publishers.tidy()).encode()
SHA256 = hashlib.sha256(TABLE).hexdigest()
REPLIES = {
    "good": TABLE,
    "revised": TABLE + b"\n",
    "empty": b"",
    "page": b"<!DOCTYPE html><html>Sorry</html>",
}


@pytest.fixture
def server():
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.command)
            reply = REPLIES[self.path.partition("id=")[2].partition("&")[0]]
            self.send_response(200)
            self.send_header("Content-Length", str(len(reply)))
            self.end_headers()
            self.wfile.write(reply if self.command == "GET" else b"")

        do_HEAD = do_GET

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}/file-download?id=", requests
        running.shutdown()


@pytest.fixture
def ingest(server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(reply, *config):
        source = {"path": "census.csv", "url": f"{server[0]}{reply}&kind=0", "sha256": SHA256}
        settings = {"inputs": {"census": source}, "results_dir": str(tmp_path / "results")}
        with loaded(settings | {"download": True}) as workflow:
            plan = workflow.globals["PLAN"]
            (target,) = plan.ingested(plan.case({}), "census")
        arguments = (target, "--configfile", write_settings(tmp_path / "own.yaml", settings))
        return snakemake(
            tmp_path / "results",
            *arguments,
            config=config,
            check=False,
            env={"no_proxy": "127.0.0.1"},
        )

    return run


def test_a_file_is_fetched_only_when_asked_for_and_only_once(ingest, server):
    assert "download=true" in ingest("good").stdout
    assert server[1] == []
    assert ingest("good", "download=true").returncode == 0
    assert "GET" in server[1]
    server[1].clear()
    assert "Nothing to be done" in ingest("good", "download=true").stdout
    assert server[1] == []


@pytest.mark.parametrize(
    ("reply", "message"),
    [("revised", "its checksum is"), ("empty", "was empty"), ("page", "a web page")],
)
def test_a_wrong_reply_is_named_and_not_kept(ingest, tmp_path, reply, message):
    done = ingest(reply, "download=true")
    assert done.returncode == 1 and message in done.stdout
    assert not list(tmp_path.glob("resources/downloads/*"))
