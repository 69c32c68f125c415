"""Fetching a publisher's file, and saying what went wrong if it is not the expected one.

Snakemake's storage plugin is not used. It files an address without its query, which is all that
tells e-Stat's tables apart, and it reports a refusal only as a missing input.
"""

from http import HTTPStatus
from pathlib import Path

import requests

from suikei.errors import InputError
from suikei.language import _
from suikei.tables.files import has_checksum, undated_checksum

_SILENCE = 60  # seconds
_LARGEST = 1_000_000_000  # bytes


def fetch(url: str, path: Path) -> None:
    try:
        with requests.get(url, stream=True, timeout=_SILENCE) as reply:
            if reply.status_code != HTTPStatus.OK:
                raise _failure(url, _refusal(reply.status_code), reply.url)
            with path.open("wb") as file:
                try:
                    for piece in reply.iter_content(1 << 16):
                        file.write(piece)
                        if file.tell() > _LARGEST:
                            cause = _("The reply is far too long for a table. Check the address.")
                            raise _failure(url, cause, reply.url)
                except requests.RequestException:
                    cause = _("The transfer broke off half way. Run again.")
                    raise _failure(url, cause, reply.url) from None
    except requests.RequestException as error:
        raise _failure(url, _no_reply(error)) from None


def verify(path: Path, sha256: str, url: str) -> None:
    """The checksum that came instead is not shown, so that nobody adopts a damaged file's. An API's
    is, as its reader counts the values."""
    if has_checksum(path, sha256):
        return
    with path.open("rb") as file:
        start = file.read(2048).lower()
    if not start:
        cause = _("The reply was empty. Try again later.")
    elif b"<html" in start or b"<!doctype html" in start:
        cause = _("The reply was a web page, not the table. Open the address in a browser.")
    elif undated := undated_checksum(path):
        cause = _(
            "Each reply of the API has its own DATE, and without that line this one's checksum is "
            "{sha256}. If the request is the right one, give that as `sha256`.",
            sha256=undated,
        )
    else:
        cause = _(
            "What came is not the file that `sha256` names: it is incomplete, another table, or a "
            "revised one. Run again."
        )
    raise _failure(url, cause)


def _refusal(status: int) -> str:
    if status in (HTTPStatus.NOT_FOUND, HTTPStatus.GONE):
        return _("The server has no such file (HTTP {status}). Check the address.", status=status)
    return _("The server did not give the file (HTTP {status}). Try again later.", status=status)


def _no_reply(error: requests.RequestException) -> str:
    match error:
        case requests.TooManyRedirects():
            return _("The address redirects without end. Check the address.")
        case requests.exceptions.SSLError():
            return _("The server's certificate cannot be verified. Ask who runs your network.")
        case requests.Timeout():
            return _("The server did not answer in time. Try again later.")
        case requests.ConnectionError():
            return _("The server cannot be reached. Check the network, and any proxy.")
    return _("The address, or one that it redirects to, is not valid. Check the address.")


def _failure(url: str, cause: str, last_url: str = "") -> InputError:
    is_moved = last_url and last_url != requests.Request("GET", url).prepare().url
    return InputError(
        "{url}: {cause} Nothing was kept. You can also download the table by hand, put it "
        "under data_dir, and name it in `path`.",
        url=f"{url} → {last_url}" if is_moved else url,
        cause=cause,
    )
