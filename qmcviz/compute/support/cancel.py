"""Points at which a long computation can be stopped, or paused, by whoever started it.

A computation may wait at a checkpoint for a long time, so it must hold no lock there.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_hook: ContextVar[Callable[[], None] | None] = ContextVar("checkpoint", default=None)


def checkpoint() -> None:
    """Call the hook of this thread, if it has one. The hook stops the work by raising."""
    if hook := _hook.get():
        hook()


@contextmanager
def at_checkpoints(hook: Callable[[], None]) -> Iterator[None]:
    """Within the block, call `hook` at every checkpoint that this thread reaches."""
    token = _hook.set(hook)
    try:
        yield
    finally:
        _hook.reset(token)
