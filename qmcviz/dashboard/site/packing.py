"""Stills as compressed bytes, in which an array that several have in common stands only once.

`js/store.js` reads them. A pack is one compressed run of parts. A part is a still, as JSON, or
one of its arrays.
"""

import base64
import hashlib
import io
import json
import zlib
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from PIL import Image

from .sheet import Still

_PACK_BYTES = 200_000  # before compression
_LONGEST_INLINE = 24  # floats. A shorter array stays in its scene, exactly as it is
_DROPPED_BITS = 36  # of a float's 52, which leaves it about five digits
_LARGEST_ROUNDING = 1e-4  # as a share of an array's range
_FRAME_QUALITY = 80  # of WebP's 100


class Address(NamedTuple):
    pack: int
    start: int
    end: int


@dataclass(frozen=True)
class Packed:
    """A still in which each long array is replaced by a `part`, the key of its bytes."""

    content: dict[str, Any]
    parts: dict[str, bytes]
    script: Path | None


def packed(still: Still) -> Packed:
    parts: dict[str, bytes] = {}

    def without_arrays(value: Any, *, is_a_frame: bool) -> Any:
        again = partial(without_arrays, is_a_frame=is_a_frame)
        if isinstance(value, list):
            return list(map(again, value))
        if not isinstance(value, dict):
            return value
        if part := _part_of(value, is_a_frame=is_a_frame):
            kind, data = part
            key = hashlib.sha256(data).hexdigest()
            parts[key] = data
            return {"part": key, "kind": kind}
        return {name: again(each) for name, each in value.items()}

    scene = {
        name: without_arrays(value, is_a_frame=name == "facts")
        for name, value in json.loads(still.scene or "{}").items()
    }
    script = still.script and still.script.stem
    return Packed(asdict(still) | {"scene": scene, "script": script}, parts, still.script)


def _part_of(value: dict[str, Any], *, is_a_frame: bool) -> tuple[str, bytes] | None:
    """The kind and the bytes of what a scene has for a long array."""
    if value.keys() == {"bytes", "shape"}:
        pixels = np.frombuffer(base64.b64decode(value["bytes"]), np.uint8).reshape(value["shape"])
        return "photo", _webp(pixels, is_lossless=not is_a_frame)
    if value.keys() == {"floats"}:
        numbers = np.frombuffer(base64.b64decode(value["floats"]), "<f8")
        if len(numbers) > _LONGEST_INLINE:
            # All first bytes, then all second bytes and so on, which compresses far better.
            return "floats", rounded(numbers).view(np.uint8).reshape(-1, 8).T.tobytes()
    return None


def rounded(numbers: np.ndarray) -> np.ndarray:
    """To about five digits, unless they differ only in digits that this would lose."""
    is_finite = np.isfinite(numbers)
    half, dropped = np.uint64(2 ** (_DROPPED_BITS - 1)), np.uint64(_DROPPED_BITS)
    shortened = ((numbers.view("<u8") + half) >> dropped << dropped).view("<f8")
    finite = numbers[is_finite]
    if not finite.size:
        return numbers
    is_close = np.abs(shortened[is_finite] - finite).max() <= _LARGEST_ROUNDING * np.ptp(finite)
    return np.where(is_finite, shortened, numbers) if is_close else numbers


def _webp(pixels: np.ndarray, *, is_lossless: bool) -> bytes:
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "WEBP", lossless=is_lossless, quality=_FRAME_QUALITY)
    return file.getvalue()


def packs_of(stills: Iterable[Packed]) -> tuple[list[bytes], list[Address]]:
    """The compressed packs, and the address of each still. Neighbours share a pack."""
    packs = [bytearray()]
    known: dict[str, Address] = {}

    def add(data: bytes) -> Address:
        packs[-1] += data
        return Address(len(packs) - 1, len(packs[-1]) - len(data), len(packs[-1]))

    addresses = []
    for still in stills:
        if len(packs[-1]) > _PACK_BYTES:
            packs.append(bytearray())
        known |= {key: add(data) for key, data in still.parts.items() if key not in known}
        content = _with_addresses(still.content, known)
        addresses.append(add(json.dumps(content, separators=(",", ":")).encode()))
    return [zlib.compress(pack) for pack in packs], addresses


def _with_addresses(value: Any, known: dict[str, Address]) -> Any:
    if isinstance(value, list):
        return [_with_addresses(each, known) for each in value]
    if not isinstance(value, dict):
        return value
    if value.keys() == {"part", "kind"}:
        return value | {"part": known[value["part"]]}
    return {name: _with_addresses(each, known) for name, each in value.items()}
