"""Quantizers. A new one is a subclass of `Quantizer` and an entry in `QUANTIZERS`."""

from typing import Any

from ..support import checks
from . import phase, scalar, shaping
from .base import Block, Quantizer

__all__ = ["QUANTIZERS", "Block", "Quantizer", "make_quantizer", "name_of"]

QUANTIZERS: dict[str, type[Quantizer]] = {
    "phase": phase.Phase,
    "stochastic": scalar.Stochastic,
    "sigma_delta": shaping.SigmaDelta,
    "beta": shaping.Beta,
    "lloyd_max": scalar.LloydMax,
    "nearest": scalar.Nearest,
    "universal": scalar.Universal,
    "semi": scalar.Semi,
}


def make_quantizer(name: str, bits: int | None = None, **options: Any) -> Quantizer:
    """The named quantizer, given those of `options` that it heeds."""
    kind = checks.choice("quantizer", name, QUANTIZERS)
    return kind(bits, **{key: options[key] for key in kind.options if key in options})


def name_of(quantizer: Quantizer) -> str:
    return next(name for name, kind in QUANTIZERS.items() if kind is type(quantizer))
