"""How the hot loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

# Fused multiply-add only: full `fastmath` may drop NaN checks and break range reduction.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}


def compiled(function: F, **options: Any) -> F:
    """Compile on first use, and cache on disk wherever a folder can be written."""
    options = _OPTIONS | options
    try:
        return cast(F, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # Numba found no writable cache folder
        return cast(F, numba.njit(**options)(function))


def compiled_sum(function: F) -> F:
    """Like `compiled`, but sums may be reordered, which lets them use SIMD."""
    return compiled(function, fastmath={"contract", "reassoc"})


def inlined(function: F) -> F:
    """A helper that is expanded into its compiled callers, so that their loops use SIMD."""
    return cast(F, numba.njit(forceinline=True, **_OPTIONS)(function))
