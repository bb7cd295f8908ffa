"""Groups of settings that several studies share. A field has the name of its setting."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from qmcviz.compute.learning import LEARNERS
from qmcviz.compute.maps.recipe import Recipe
from qmcviz.compute.quantizers import QUANTIZERS, Quantizer, make_quantizer
from qmcviz.compute.sequences import SEQUENCES
from qmcviz.data.builtin import BUILTIN
from qmcviz.data.dataset import Dataset
from .adjustments import Adjustment, Adjustments

MOST_FREQUENCIES = 4096
MOST_RIVALS = 3
VALIDATED = "cv"  # in place of σ: the one that cross-validation finds for Monte Carlo
_SEEDS_BETWEEN_TRIALS = 1_000_003


def without_validation(sigma: float | str) -> Adjustments:
    """For a study that has no table with a target."""
    reason = f"In place of {VALIDATED}: there is no target here to cross-validate on."
    return {"sigma": Adjustment(reason, "auto")} if sigma == VALIDATED else {}


class Options:
    """Marks a field of a study as a group of settings."""


@dataclass(frozen=True, kw_only=True)
class DataOptions(Options):
    """The rows, and the kernel that compares them."""

    data: str
    table: Dataset | None  # the user's own, if `data` is no built-in name
    d: int
    scaling: str
    kernel: str
    sigma: float | str

    @property
    def name(self) -> str:
        if self.data in BUILTIN:
            return BUILTIN[self.data].label
        return self.table.name if self.table else ""

    @property
    def is_validated(self) -> bool:
        return self.sigma == VALIDATED

    def unused(self) -> set[str]:
        if self.data not in BUILTIN:
            return {"d"}
        return {"table"} if BUILTIN[self.data].has_dimension else {"table", "d"}


@dataclass(frozen=True, kw_only=True)
class MapOptions(Options):
    """The chosen feature map, before any learning or quantizing."""

    sequence: str
    scramble: bool
    s: int
    seed: int

    def sequences(self) -> list[str]:
        """The chosen sequence, and Monte Carlo, which is always there to compare with."""
        return list(dict.fromkeys([self.sequence, "mc"]))

    def trial_seed(self, trial: int) -> int:
        """Trial 0 has the page's own seed."""
        return (self.seed + _SEEDS_BETWEEN_TRIALS * trial) % 2**32

    def recipe(self, kernel: str, sigma: float, s: int, sequence: str | None = None) -> Recipe:
        """For `s` frequencies, of the chosen sequence unless another is named."""
        return Recipe(
            n_components=2 * s,
            kernel=kernel,
            sigma=sigma,
            sequence=sequence or self.sequence,
            scramble=self.scramble,
        )

    def unused(self, rivals: Iterable[str] = ()) -> set[str]:
        """`rivals` are the other methods that the study compares."""
        drawn = [SEQUENCES[name] for name in (self.sequence, *rivals) if name in SEQUENCES]
        return set() if any(entry.random == "scrambled" for entry in drawn) else {"scramble"}


@dataclass(frozen=True, kw_only=True)
class LearningOptions(Options):
    """How frequencies are learned, and the box b."""

    learn: str
    b: float
    optimizer: str
    max_iter: int

    def unused(self, *, learns: bool, draws_box: bool) -> set[str]:
        """`draws_box` says whether b matters to the study apart from learning."""
        unused = set() if learns else {"learn", "optimizer", "max_iter"}
        if LEARNERS[self.learn].uses_target:
            unused.add("optimizer")
        learns_in_box = learns and LEARNERS[self.learn].uses_box
        return unused if draws_box or learns_in_box else unused | {"b"}


@dataclass(frozen=True, kw_only=True)
class QuantizerOptions(Options):
    """The chosen quantizer, and the controls that all quantizers share."""

    quantizer: str
    bits: int
    order: int
    beta: float
    block: int

    def beside(self, others: Sequence[str], *, detail: bool) -> list[str]:
        """The chosen quantizer's name, then the others'. A crowd of them shows only in detail."""
        shown = others if detail or len(others) <= MOST_RIVALS else ()
        return list(dict.fromkeys([self.quantizer, *shown]))

    def make(
        self, name: str | None = None, *, block: int | None = None, bits: int | None = None
    ) -> Quantizer:
        """The named or the chosen quantizer, with the nearest settings that it allows."""
        name = name or self.quantizer
        kind = QUANTIZERS[name]
        block = block or self.block
        if "order" in kind.options:
            block -= (block - 1) % self.order
        fewest_bits, most_bits = kind.bit_range
        bits = min(max(bits or self.bits, fewest_bits), most_bits)
        return make_quantizer(name, bits, order=self.order, beta=self.beta, block=block)

    def adjustments(self, names: list[str]) -> Adjustments:
        """`names` are the quantizers that the study uses. Some may round the bits or the block."""
        adjustments = {}
        for setting in ("bits", "block"):
            asked = getattr(self, setting)
            heeding = [name for name in names if setting not in self.unused([name])]
            used = {QUANTIZERS[name].label: getattr(self.make(name), setting) for name in heeding}
            others = [f"{label} uses {value}" for label, value in used.items() if value != asked]
            if others:
                reason = f"In place of {asked}, {' and '.join(others)}, the nearest that it can."
                values = set(used.values())
                shared = values.pop() if len(values) == 1 else None
                adjustments[setting] = Adjustment(reason, shared)
        return adjustments

    def waiting(self, others: Sequence[str], *, detail: bool) -> Adjustments:
        """For the setting `schemes`, if `beside` leaves them out."""
        if set(others) <= set(self.beside(others, detail=detail)):
            return {}
        return {
            "schemes": Adjustment(f"More than {MOST_RIVALS} are not drawn until you ask for more.")
        }

    def unused(self, names: list[str]) -> set[str]:
        """`names` are the quantizers that the study uses."""
        kinds = [QUANTIZERS[name] for name in names]
        heeded = {option for kind in kinds for option in kind.options}
        if any(kind.bit_range[0] < kind.bit_range[1] for kind in kinds):
            heeded.add("bits")
        if kinds:
            heeded.add("quantizer")
        return set(vars(self)) - heeded
