"""Silencing a library's warnings in one thread.

`warnings.catch_warnings` swaps the whole process's filters and later puts the old ones back. When
two threads overlap, one puts back the other's temporary filter, which then stays for good.
"""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress


@contextmanager
def ignoring(category: type[Warning]) -> Iterator[None]:
    """Within the block, ignore the warnings of `category` that this thread gives."""
    threads = {threading.get_ident()}

    class OnlyHere(type):
        def __subclasscheck__(cls, warning: type) -> bool:
            return threading.get_ident() in threads and issubclass(warning, category)

    # A filter applies to the subclasses of its category. This one has none in other threads.
    ignored = OnlyHere(f"Ignored{category.__name__}", (category,), {})
    warnings.simplefilter("ignore", ignored)  # type: ignore[arg-type]
    try:
        yield
    finally:
        threads.clear()  # should another library have kept a copy of the filter, it is harmless
        with suppress(ValueError):
            warnings.filters.remove(("ignore", None, ignored, None, 0))  # type: ignore[attr-defined]
