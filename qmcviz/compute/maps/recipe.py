"""What a Fourier map is to be, before it has seen any rows."""

from dataclasses import dataclass, replace

from numpy.typing import ArrayLike

from ..kernels import KERNELS
from ..learning import LEARNERS, OPTIMIZERS, uses_target
from ..quantizers import Quantizer
from ..support import checks
from .fourier import FORMS, n_frequencies


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """The arguments of `FourierFeatures` that shape the map, with the same meanings, checked."""

    n_components: int
    kernel: str
    sigma: ArrayLike
    sequence: str
    scramble: bool
    form: str = "cos_sin"
    learn: str | None = None
    box: float = 0.25
    max_iter: int = 200
    optimizer: str = "lbfgs"

    def __post_init__(self) -> None:
        checks.count("n_components", self.n_components)
        checks.choice("kernel", self.kernel, KERNELS)
        checks.choice("form", self.form, FORMS)
        checks.between("box", self.box, 0)
        checks.count("max_iter", self.max_iter)
        checks.choice("optimizer", self.optimizer, OPTIMIZERS)
        if self.learn is not None:
            checks.choice("learn, if not None,", self.learn, LEARNERS)

    @property
    def s(self) -> int:
        return n_frequencies(self.n_components, self.form)

    @property
    def uses_target(self) -> bool:
        return uses_target(self.learn)

    @property
    def most_steps(self) -> int:
        """How many sets of frequencies learning will visit, unless it stops early."""
        if self.learn is None:
            return 0
        return self.s if LEARNERS[self.learn].grows else self.max_iter + 1

    def suited_to(self, quantizer: Quantizer) -> "Recipe":
        """In the quantizer's form, with the columns rounded down to whole blocks, one at least."""
        n_components = max(quantizer.whole_blocks(self.n_components), quantizer.block)
        return replace(self, n_components=n_components, form=quantizer.form)
