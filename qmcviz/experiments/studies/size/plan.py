"""The searches to run, each with its way of making a map of any size."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any

from qmcviz.compute.exporting.rounding import BITS
from qmcviz.compute.maps.protocol import FittedMap
from qmcviz.compute.quantizers import QUANTIZERS, Quantizer
from qmcviz.experiments.framework.baselines import BASELINES
from qmcviz.experiments.framework.maps import StudyMaps
from qmcviz.experiments.framework.options import QuantizerOptions
from .search import Search

MapOfSize = Callable[[int], FittedMap | None]  # given s; None is a size out of the method's reach


@dataclass(frozen=True)
class Plan:
    maps: StudyMaps
    quantizing: QuantizerOptions
    most_frequencies: int
    can_learn: Callable[[int], bool]  # given s

    def plain(self, methods: list[str]) -> list[tuple[Search, MapOfSize]]:
        steps: list[tuple[Search, MapOfSize]] = []
        for method in methods:
            learned = method in ("learned", "target")
            sequence = self.maps.options.sequence if learned else method
            settings = {"sequence": sequence, "quantized": False, **self._learning(learned)}
            search = Search(method, {} if method in BASELINES else settings)
            steps.append((search, partial(self._plain_map, "learned" if learned else method)))
        return steps

    def exported(self, methods: list[str]) -> list[tuple[Search, MapOfSize]]:
        """A search for each number of bits in the tables. A baseline cannot be exported."""
        return [
            (replace(search, settings=search.settings | {"export_bits": str(bits)}, tried={}), maps)
            for search, maps in self.plain(methods)
            if search.settings
            for bits in BITS
        ]

    def quantized(
        self, names: list[str], *, unlearned: bool, learned: bool
    ) -> list[tuple[Search, MapOfSize]]:
        """A search for each bit depth. Only some quantizers can take a learned map."""
        steps: list[tuple[Search, MapOfSize]] = []
        for name in names:
            kind = QUANTIZERS[name]
            # The best depth is at the default or just above; found early, it cuts the rest short.
            depths = list(range(kind.bit_range[0], kind.bit_range[1] + 1))
            depths.sort(key=lambda bits: abs(bits - kind.default_bits - 0.75))
            takes_learned = learned and kind.form == "cos_sin"
            wanted = {False: unlearned or not takes_learned, True: takes_learned}
            for is_learned, bits in product(filter(wanted.get, wanted), depths):
                settings = {"quantizer": name, "bits": bits, "quantized": True}
                variant = "learned" if is_learned else ""
                search = Search(name, settings | self._learning(is_learned), variant)
                quantizer = self.quantizing.make(name, bits=bits)
                steps.append((search, partial(self._quantized_map, quantizer, is_learned)))
        return steps

    def _learning(self, learned: bool) -> dict[str, Any]:
        assert self.maps.learning is not None
        return (
            {"learned": True, "learn": self.maps.learning.learn} if learned else {"learned": False}
        )

    def _is_in_reach(self, s: int, learned: bool) -> bool:
        return s <= self.most_frequencies and (not learned or self.can_learn(s))

    def _plain_map(self, method: str, s: int) -> FittedMap | None:
        if not self._is_in_reach(s, method == "learned"):
            return None
        return dict(self.maps.at_sizes(method, [s])).get(s)

    def _quantized_map(self, quantizer: Quantizer, learned: bool, s: int) -> FittedMap | None:
        if not self._is_in_reach(s, learned):
            return None
        return self.maps.quantized(quantizer, s, learned=learned)
