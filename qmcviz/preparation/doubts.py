"""Telling the user that a column's cells may not mean to the model what they mean to its owner."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_collector: ContextVar[list[str] | None] = ContextVar("doubts", default=None)


def doubt(text: str) -> None:
    """Warn, unless this thread collects its doubts."""
    doubts = _collector.get()
    if doubts is None:
        warnings.warn(text, stacklevel=2)
    elif text not in doubts:
        doubts.append(text)


@contextmanager
def collected(doubts: list[str]) -> Iterator[None]:
    """Within the block, this thread's doubts go into the list, for a page to show."""
    token = _collector.set(doubts)
    try:
        yield
    finally:
        _collector.reset(token)


def first_few(items: Iterable[object], most: int = 5) -> str:
    """The first few items, and how many more there are."""
    items = list(items)
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(str(item)[:60] for item in items[:most]) + more
