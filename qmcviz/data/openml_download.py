"""OpenML's files, downloaded into scikit-learn's cache.

scikit-learn's own loader has no time limit and cannot be stopped, so the files are fetched here.
They go where it would put them, so that it and this package each use what the other has fetched.
"""

import gzip
import hashlib
import json
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from http.client import HTTPException
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

from sklearn.datasets import get_data_home

_API = "https://www.openml.org/api/v1/json/data"
_SECONDS_TO_ANSWER = 4  # for the first request, so that being offline is soon known
_SECONDS_OF_SILENCE = 15
_SECONDS_FOR_A_FILE = 1800
_PIECE_BYTES = 2**20

Checkpoint = Callable[[], None]  # called often; it stops the work by raising
DAMAGE = (OSError, EOFError, LookupError, TypeError, ValueError, zlib.error)


def cached_path(url: str) -> Path:
    parts = urlsplit(url)
    if parts.scheme not in ("http", "https") or ".." in parts.path or "\\" in parts.path:
        raise ValueError(f"{url!r} is no address of a data set")
    return Path(get_data_home(), "openml", "openml.org", parts.path.lstrip("/") + ".gz")


def cached_description(data_id: int) -> dict[str, Any]:
    """What OpenML says of the data set, such as its `url`. It raises one of `DAMAGE` if absent."""
    text = gzip.decompress(cached_path(f"{_API}/{data_id}").read_bytes())
    return json.loads(text)["data_set_description"]


def is_downloaded(data_id: int, checkpoint: Checkpoint) -> bool:
    try:
        description = cached_description(data_id)
        return _md5(cached_path(description["url"]), checkpoint) == description["md5_checksum"]
    except DAMAGE:
        return False


def download(label: str, data_id: int, checkpoint: Checkpoint = lambda: None) -> None:
    """Fetch the data set unless it is in the cache, whole."""
    if is_downloaded(data_id, checkpoint):
        return
    try:
        _fetch(f"{_API}/{data_id}", None, _SECONDS_TO_ANSWER, checkpoint)
    except (*DAMAGE, HTTPException) as error:
        raise ValueError(
            f"{label} could not be downloaded: OpenML is out of reach ({error}). "
            "Are you offline? The other data sets need no internet."
        ) from None
    try:
        for extra in ("features", "qualities"):  # only scikit-learn's loader reads these
            with suppress(HTTPError):
                _fetch(f"{_API}/{extra}/{data_id}", None, _SECONDS_OF_SILENCE, checkpoint)
        description = cached_description(data_id)
        _fetch(description["url"], description["md5_checksum"], _SECONDS_OF_SILENCE, checkpoint)
    except (*DAMAGE, HTTPException) as error:
        raise ValueError(
            f"{label} could not be downloaded: the transfer from OpenML stalled or broke off "
            f"({error}). Try again."
        ) from None


def _fetch(url: str, md5: str | None, timeout: float, checkpoint: Checkpoint) -> None:
    """Put one file in the cache if it arrives whole: with the checksum `md5`, or else as JSON."""
    target = cached_path(url)
    target.parent.mkdir(parents=True, exist_ok=True)
    request = Request(url, headers={"Accept-Encoding": "gzip"})
    with TemporaryDirectory(dir=target.parent) as folder:
        draft = Path(folder, target.name)
        with urlopen(request, timeout=timeout) as response:
            is_packed = response.headers.get("Content-Encoding") == "gzip"
            with draft.open("wb") if is_packed else gzip.open(draft, "wb", 1) as file:
                for piece in _pieces(response, checkpoint):
                    file.write(piece)
        if md5 is None:
            json.loads(gzip.decompress(draft.read_bytes()))
        elif _md5(draft, checkpoint) != md5:
            raise ValueError("the file is incomplete")
        draft.replace(target)


def _pieces(response: Any, checkpoint: Checkpoint) -> Iterator[bytes]:
    deadline = time.monotonic() + _SECONDS_FOR_A_FILE
    while piece := response.read1(_PIECE_BYTES):
        checkpoint()
        if time.monotonic() > deadline:
            raise TimeoutError(f"it took over {_SECONDS_FOR_A_FILE // 60} minutes")
        yield piece


def _md5(path: Path, checkpoint: Checkpoint) -> str:
    digest = hashlib.md5(usedforsecurity=False)
    with gzip.open(path) as file:
        while piece := file.read(_PIECE_BYTES):
            checkpoint()
            digest.update(piece)
    return digest.hexdigest()
