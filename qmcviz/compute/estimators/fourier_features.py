"""Fourier features as a scikit-learn transformer."""

from functools import partial
from typing import Any

from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted
from tqdm import tqdm

from ..learning import uses_target
from ..maps.building import Fit, fit_map
from ..maps.fourier import FourierMap
from ..maps.recipe import Recipe
from ..prediction.target import Target
from ..support import checks
from ..support.columns import Names, in_column_order
from ..support.types import Array, Rows, Seed
from .base import KernelTransformer
from .inputs import TASKS


class FourierFeatures(KernelTransformer):
    """Quasi-Monte Carlo Fourier features, whose inner products approximate a kernel.

    A feature is the cosine or the sine of an angle w·x, for a row x and a frequency w. Random
    Fourier features draw their frequencies independently. These take them from a low-discrepancy
    sequence, whose points cover the unit cube more evenly than random points do.

    Parameters
    ----------
    n_components : int
        The number of features.
    kernel : {"gaussian", "laplacian", "cauchy", "matern12", "matern32", "matern52"}
        The shift-invariant kernel to approximate. The last three are the Matérn kernels of
        smoothness 1/2, 3/2 and 5/2.
    sigma : "median", float or array of shape (d,)
        The bandwidth σ, also called the length scale: the distance over which the kernel decays.
        scikit-learn's `gamma` for the Gaussian kernel is 1/(2σ²). "median" is the median heuristic,
        which takes the median non-zero distance between rows. An array has a bandwidth for each
        column, and a pandas Series is matched to named columns by name.
    sequence : str
        The sequence from which the frequencies come. `point_set` lists the names.
    scramble : bool
        Whether to randomise the sequence, which makes the kernel estimate unbiased.
    form : {"cos_sin", "cos", "complex"}
        Each frequency gives a cosine and a sine, one cosine with a random phase, or exp(−i w·x).
    learn : {None, "global", "greedy", "weighted", "data", "target"}
        How to optimise the frequencies. "data" minimises the kernel error between training rows.
        "global", "greedy" and "weighted" minimise the `box_discrepancy`: they move all frequencies
        at once, add them one at a time, or change only their weights. "target" optimises the
        prediction of `y` in place of the kernel estimate, as a sparse spectrum Gaussian process
        does. It learns a bandwidth for each column, and does not use `sigma`, `box` or `optimizer`.
    box : float
        The half-width of the discrepancy's box, as a share of each column's range.
    max_iter : int
        The maximum number of optimisation steps.
    optimizer : {"lbfgs", "cg"}
        The optimiser, which is L-BFGS or nonlinear conjugate gradients.
    verbose : bool
        Whether learning shows a progress bar.
    random_state : None, int, Generator or RandomState
        The seed of the scrambling, the phases and the learning.
    task : {"auto", "regression", "classification"}
        Whether learn="target" takes `y` for numbers or for classes. "auto" guesses classes for
        words, for true and false, for up to ten whole numbers, and for up to 100 integers that
        count from 0 or 1 without a gap. So say "regression" for counts, ages or ratings. Inside a
        `FourierRegressor` or a `FourierClassifier`, "auto" is that model's task.
    knots : None, int or "auto"
        With learn="target", this lets each angle bend: every input adds a piecewise-linear function
        to it, with up to this many intervals between knots at the input's quantiles. None keeps the
        angles straight, that is, linear in the inputs. "auto" trains several kinds of angle,
        straight ones too, and combines them by stacking, which weights each by how much it helps on
        held-out rows. It may give fewer than `n_components` features. A table of fewer than 40
        distinct rows keeps straight angles, and with "auto" so does one of more than 1,024 columns.

    Attributes
    ----------
    frequencies_ : array of shape (s, d)
        The frequencies w. They are the linear part of each angle, which is 0 for one that bends.
    phases_ : array of shape (s,)
        The phase θ that is added to each angle w·x.
    weights_ : array of shape (s,)
        The weight ξ of each frequency in the kernel estimate.
    sigma_ : float or array of shape (d,)
        The fitted bandwidth. After learn="target" each column has its own, which is known as
        automatic relevance determination: the smaller a column's bandwidth is relative to its
        spread, the more the column matters.
    trace_ : array
        The root mean square error that learning minimises, at its start and after each step. It is
        empty without learning. For learn="target" it is a share of the target's spread.
    n_iter_ : int
        The number of frequency sets visited, the first included.

    References
    ----------
    Rahimi and Recht (2007). Random features for large-scale kernel machines. Advances in Neural
    Information Processing Systems 20.

    Avron, Sindhwani, Yang and Mahoney (2016). Quasi-Monte Carlo feature maps for shift-invariant
    kernels. Journal of Machine Learning Research 17(120).

    Lázaro-Gredilla, Quiñonero-Candela, Rasmussen and Figueiras-Vidal (2010). Sparse spectrum
    Gaussian process regression. Journal of Machine Learning Research 11.

    Gorishniy, Rubachev and Babenko (2022). On embeddings for numerical features in tabular deep
    learning. Advances in Neural Information Processing Systems.

    Wolpert (1992). Stacked generalization. Neural Networks 5(2).

    Examples
    --------
    >>> import numpy as np
    >>> from qmcviz import FourierFeatures, gram
    >>> X = np.random.default_rng(0).random((100, 4))
    >>> features = FourierFeatures(256, random_state=0).fit(X)
    >>> Z = features.transform(X)
    >>> bool(np.abs(Z @ Z.T - gram(X, sigma=features.sigma_)).max() < 0.1)
    True
    """

    map_: FourierMap
    sigma_: Any

    def __init__(
        self,
        n_components: int = 256,
        *,
        kernel: str = "gaussian",
        sigma: ArrayLike = "median",
        sequence: str = "sobol",
        scramble: bool = True,
        form: str = "cos_sin",
        learn: str | None = None,
        box: float = 0.25,
        max_iter: int = 200,
        optimizer: str = "lbfgs",
        verbose: bool = False,
        random_state: Seed = None,
        task: str = "auto",
        knots: int | str | None = None,
    ) -> None:
        self.n_components = n_components
        self.kernel = kernel
        self.sigma = sigma
        self.sequence = sequence
        self.scramble = scramble
        self.form = form
        self.learn = learn
        self.box = box
        self.max_iter = max_iter
        self.optimizer = optimizer
        self.verbose = verbose
        self.random_state = random_state
        self.task = task
        self.knots = knots

    @property
    def uses_target(self) -> bool:
        return uses_target(self.learn)

    @property
    def given_task(self) -> str:
        return self.task

    @property
    def depends_on_rows(self) -> bool:
        return self.learn is not None or isinstance(self.sigma, str)

    def fit_checked(self, rows: Rows, names: Names | None, target: Target | None) -> Fit:
        checks.choice("task", self.task, TASKS)
        recipe = Recipe(
            n_components=self.n_components,
            kernel=self.kernel,
            sigma=in_column_order("sigma", self.sigma, names),
            sequence=self.sequence,
            scramble=self.scramble,
            form=self.form,
            learn=self.learn,
            box=self.box,
            max_iter=self.max_iter,
            optimizer=self.optimizer,
            knots=self.knots,
        )
        verbose = checks.verbosity(self.verbose)
        rng = checks.generator("random_state", self.random_state)

        if verbose and self.learn:
            with tqdm(total=recipe.most_steps, desc="Learning") as bar:
                fit = fit_map(recipe, rows, rng, partial(_advance, bar), target)
        else:
            fit = fit_map(recipe, rows, rng, target=target)
        self._note_columns(rows, names)
        self.map_ = fit.map
        self.sigma_ = fit.sigma
        self.trace_ = fit.trace
        self.n_iter_ = max(len(fit.trace), 1)
        return fit

    @property
    def frequencies_(self) -> Array:
        check_is_fitted(self)
        return self.map_.frequencies

    @property
    def weights_(self) -> Array:
        check_is_fitted(self)
        return self.map_.weights

    @property
    def phases_(self) -> Array:
        check_is_fitted(self)
        return self.map_.phases

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__({"task": "auto", "knots": None} | state)  # for an older pickle


def _advance(bar: tqdm, fitted: FourierMap, error: float) -> None:
    bar.set_postfix(error=error, refresh=False)
    bar.update()
