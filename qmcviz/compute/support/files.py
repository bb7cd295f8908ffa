"""Replacing a file whole or not at all."""

import os
import shutil
import stat
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """A draft to write, which takes the place of `path` if the block ends without an error.

    The draft has the permissions of the file that it replaces before it has any contents.
    """
    target = Path(path).resolve()
    if not target.parent.is_dir():
        raise FileNotFoundError(f"Cannot save to {os.fspath(path)!r}: its folder does not exist.")
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    replaces = target.is_file()
    first_mode = 0o600 if replaces else 0o666  # a new file gets what the umask allows
    try:
        with open(draft, "xb", opener=partial(os.open, mode=first_mode)) as file:
            if replaces:
                _copy_permissions(target, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _copy_permissions(source: Path, draft: Path) -> None:
    """Copy the owner, the group, the mode and any access list, as far as this user may."""
    wanted = source.stat()
    if hasattr(os, "chown"):  # Windows has none
        with suppress(OSError):
            os.chown(draft, -1, wanted.st_gid)
            os.chown(draft, wanted.st_uid, -1)
    with suppress(OSError):  # some file systems keep no permissions
        shutil.copystat(source, draft)
        if draft.stat().st_gid != wanted.st_gid:  # another group must not inherit the old rights
            draft.chmod(stat.S_IMODE(wanted.st_mode) & ~stat.S_IRWXG)
