"""From a path, bytes or a file to bytes, and from bytes to text."""

import codecs
import gzip
import io
import os
import re
import shutil
import zipfile
import zlib
from typing import Any

from charset_normalizer import from_bytes

from qmcviz.preparation.doubts import first_few
from . import limits
from .reading import Reading

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_ZIP_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError)
_NO_FILE = r"/$|(^|/)(\.|__MACOSX/|Thumbs\.db$)"  # folders, and what operating systems add
_NO_TABLE = r"(?i)(^|/)(readme|licen[cs]e|index$)|\.(md|names|pdf|docx?|html?|png|jpe?g)$"
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gb18030", "cp949", "big5"]


def contents(source: Any, reading: Reading) -> bytes:
    """The bytes of a file, unpacked if it is gzipped or the one table in a zip."""
    data = raw_bytes(source)
    if data.startswith(_ZIP) and not spreadsheet_kind(data):
        data = _unzipped(data, reading)
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.MOST_UNPACKED_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise ValueError(f"The gzip file is damaged: {error}.") from None
        limits.check_unpacked(len(data))
        reading.note("Unpacked from gzip.")
    if not data or data.isspace():
        raise ValueError("The file is empty.")
    return data


def spreadsheet_kind(data: bytes) -> str | None:
    """Workbooks are zips too. They are known by the names inside, even if they are cut short."""
    if not data.startswith(_ZIP):
        return None
    if b"mimetypeapplication/vnd.oasis.opendocument.spreadsheet" in data[:200]:
        return "ods"
    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except _ZIP_DAMAGE:
        return "xlsx" if b"xl/" in data else None
    if "content.xml" in names:
        return "ods"
    return "xlsx" if any(name.startswith("xl/") for name in names) else None


def checked_zip(data: bytes) -> zipfile.ZipFile:
    """Python stops at the size that a file declares, but not within a block of bzip2 or LZMA."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    for part in archive.infolist():
        if part.flag_bits & 1:
            raise ValueError("The zip has a password. Unpack it first.")
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("The zip is packed in a way other than deflate. Unpack it first.")
    limits.check_unpacked(sum(part.file_size for part in archive.infolist()))
    return archive


def _unzipped(data: bytes, reading: Reading) -> bytes:
    try:
        archive = checked_zip(data)
        files = [name for name in archive.namelist() if not re.search(_NO_FILE, name)]
        tables = [name for name in files if not re.search(_NO_TABLE, name)] or files
        if len(tables) != 1:
            raise ValueError(
                f"A zip must hold one table, and this one holds {len(tables)} files: "
                f"{first_few(map(repr, tables))}. Unpack the one to read."
            )
        reading.note(f"Unpacked from a zip: {tables[0]!r}.")
        with archive.open(tables[0]) as file:
            shutil.copyfileobj(file, unpacked := io.BytesIO())  # one `read` would hold it twice
        return unpacked.getvalue()
    except _ZIP_DAMAGE as error:
        raise ValueError(f"The zip file is damaged: {error}.") from None


def raw_bytes(source: Any) -> bytes:
    if isinstance(source, str | os.PathLike):
        with open(os.path.expanduser(source), "rb") as file:
            data = file.read(limits.MOST_BYTES + 1)
    elif isinstance(source, bytes | bytearray | memoryview):
        data = bytes(source)
    elif hasattr(source, "read"):
        data = source.read(limits.MOST_BYTES + 1)
        data = data.encode() if isinstance(data, str) else data
    else:
        raise TypeError(
            "source must be a path, bytes, an open file, an array or a DataFrame; "
            f"got {type(source).__name__}."
        )
    if len(data) > limits.MOST_BYTES:
        raise ValueError(
            f"The file is larger than the limit of {limits.MOST_BYTES // 10**6} MB. "
            "Gzip it, or take a sample of its rows."
        )
    return data


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, known by a byte-order mark or by every other byte being 0."""
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return name
    head = data[:400]
    for name, high, low in (
        ("utf-16-le", head[1::2], head[::2]),
        ("utf-16-be", head[::2], head[1::2]),
    ):
        if high.count(0) > 0.7 * len(high) and low.count(0) < 0.1 * len(low):
            return name
    return None


def decode(data: bytes, reading: Reading) -> str:
    """The text, with every kind of line end made a newline."""
    encoding = reading.options.encoding or wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
        reading.note(f"Encoding: {encoding or 'utf-8'}.")
    except UnicodeDecodeError as error:
        if encoding:
            raise ValueError(f"The file is not in the encoding {encoding}: {error}.") from None
        encoding = _guess_encoding(data)
        text = data.decode(encoding, errors="replace")
        reading.doubt(f"Not all UTF-8; read as {encoding}. Set encoding if names look wrong.")
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\0", "")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _guess_encoding(data: bytes) -> str:
    """Lone accents among ASCII letters are Western; charset-normalizer judges other scripts."""
    words = re.findall(rb"[A-Za-z\x80-\xff]*[\x80-\xff][A-Za-z\x80-\xff]*", data[:1_000_000])[:2000]
    as_utf8 = b" ".join(words).decode(errors="replace")
    if len(re.findall(r"[^\0-\x7f]", as_utf8)) > 3 * as_utf8.count("\ufffd"):
        return "utf-8"  # with a stray byte or two
    if not any(re.search(rb"[\x80-\xff]{3}|[\x81-\x90].[\x81-\x90]", word) for word in words):
        return "cp1252"
    best = from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
