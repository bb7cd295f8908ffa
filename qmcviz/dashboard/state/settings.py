"""Everything that a visitor can set. Each name is also a key of the link."""

from collections import ChainMap
from collections.abc import Mapping
from typing import Any, TypeVar

import param

from qmcviz.compute.exporting.rounding import BITS
from qmcviz.compute.kernels import KERNELS
from qmcviz.compute.learning import LEARNERS, OPTIMIZERS
from qmcviz.compute.quantizers import QUANTIZERS
from qmcviz.compute.quantizers.base import MOST_BITS
from qmcviz.compute.quantizers.shaping import MOST_ORDER
from qmcviz.compute.sequences import SEQUENCES
from qmcviz.data.builtin import BUILTIN
from qmcviz.data.dataset import Dataset
from qmcviz.data.own import OWN, OwnTable, Parsed
from qmcviz.data.pictures import SAMPLES, Picture
from qmcviz.data.split import MOST_HELD_OUT_ROWS, MOST_TRAINING_ROWS
from qmcviz.data.tables.limits import MOST_COLUMNS
from qmcviz.experiments.framework.baselines import BASELINES
from qmcviz.experiments.framework.options import MOST_FREQUENCIES
from qmcviz.experiments.framework.study import Study
from qmcviz.experiments.studies import STUDIES
from qmcviz.experiments.studies.curve.study import MOST_POINTS, WINDOW
from qmcviz.experiments.studies.drift.examples import EXAMPLES
from qmcviz.experiments.studies.drift.study import FILE_ORDER, HALF, SIDES
from qmcviz.experiments.studies.gram.study import NORMS
from qmcviz.experiments.studies.kernel.study import DIRECTIONS
from qmcviz.experiments.studies.learn.stages import UNSTEERED
from qmcviz.experiments.studies.mmd.samples import PAIRS
from qmcviz.experiments.studies.mmd.study import THRESHOLDS
from qmcviz.experiments.studies.predict.study import RIVALS
from qmcviz.experiments.studies.size.study import GOALS
from qmcviz.preparation.scalings import SCALINGS
from .axes import Axes
from .parameters import (
    Choice,
    Count,
    Flag,
    MultiChoice,
    Number,
    NumberChoice,
    Points,
    Setting,
    Stages,
    Width,
)
from .pins import Pins
from .tour import STEPS, Step

DISPLAY = ("view", "tour", "present", "controls", "embed")  # the settings that no study sees
CORE = ("sequence", "s", "sigma", "b", "quantizer", "bits")  # in sight wherever they act
TABLES = ("own", "other", "photo")  # a user's uploads, which are no settings of a link
S = TypeVar("S", bound=Study)


class Settings(param.Parameterized):
    """The state of one explorer. It holds no widgets."""

    view = Choice("points", {name: name for name in STUDIES}, label="View")
    own = param.ClassSelector(class_=OwnTable, doc="The user's own table, which no link holds.")
    other = param.ClassSelector(class_=Parsed, doc="A second table, for the Drift view.")
    photo = param.ClassSelector(class_=Picture, doc="The user's own picture.")
    has_named_data = param.Boolean(doc="Whether `data` was asked for, even if it is the default.")

    data = Choice(
        "diabetes",
        BUILTIN | {OWN: "Your table"},
        label="Data",
        doc="The table whose rows are compared.",
    )
    kernel = Choice(
        "gaussian",
        KERNELS,
        label="Kernel",
        doc="How similarity falls with the distance of two rows. Its spectral density is the "
        "distribution that the frequencies are drawn from.",
    )
    sequence = Choice(
        "sobol",
        SEQUENCES,
        label="Sequence",
        doc="The point set that the frequencies are made from. A low-discrepancy sequence, such as "
        "Sobol', spreads its points more evenly than random ones.",
    )
    s = Count(
        256,
        (1, MOST_FREQUENCIES),
        slider="log",
        label="Frequencies s",
        doc="Each frequency gives two features, a cosine and a sine. Sweeps end at s.",
    )
    b = Number(
        0.25,
        (0.01, 4),
        slider="log",
        label="Box b",
        doc="The differences that the box discrepancy covers, as a share of each column's range.",
    )
    sigma = Width(
        "auto",
        (1e-6, 1e9),
        slider="log",
        span=(0.003, 100),
        label="Bandwidth σ",
        doc="The kernel's bandwidth, also called its length scale: about the distance at which "
        "rows stop looking alike. 'auto' is the median distance between rows, or the σ that a "
        "paper uses for its data. Type 'cv' for the σ with which Monte Carlo predicts best.",
    )
    quantizer = Choice(
        "phase", QUANTIZERS, label="Quantizer", doc="How a feature is rounded to a few bits."
    )
    bits = Count(
        4,
        (1, MOST_BITS),
        slider="linear",
        label="Bits",
        doc="The bits of one value. A quantizer that cannot take them uses the nearest it can.",
    )
    row_bits = Count(
        0,
        (0, 2**16),
        label="Bits a row",
        doc="A fixed memory for each row, which then sets s. With 0, s sets the memory.",
    )
    seed = Count(0, (0, 2**32 - 1), label="Seed", doc="Another seed gives another random draw.")

    d = Count(5, (1, 1000), label="Dimension d", doc="The number of columns of synthetic data.")
    scaling = Choice(
        "unit", SCALINGS, label="Scaling", doc="How each column is scaled, using the training rows."
    )
    scramble = Flag(True, label="Scramble", doc="Randomise the sequence, which makes it unbiased.")
    rows = Count(
        200,
        (10, MOST_HELD_OUT_ROWS),
        label="Held-out rows, at most",
        doc="The most rows in an exact Gram matrix.",
    )
    trials = Count(10, (1, 200), label="Trials", doc="Independent draws of each map.")
    compare = MultiChoice(
        ("halton", *BASELINES),
        ChainMap[str, Any](BASELINES, SEQUENCES),  # unlike a copy, it has the sequences added later
        label="Compare with",
        doc="Shown beside the chosen sequence and Monte Carlo, at equal numbers of features. Of "
        "three or more, a plot of prediction scores keeps at most Nystroem until More plots.",
    )
    norm = Choice(
        "frobenius",
        NORMS,
        label="Norm",
        doc="The Frobenius norm sums all squared errors. The spectral norm is the largest error in "
        "any one direction.",
    )
    floor = Flag(
        False, label="Show the floor", doc="The least error that any map of this size can have."
    )
    shift = Number(
        0.0,
        (0, 4),
        slider="linear",
        label="Shift, in σ",
        doc="Moves the held-out rows away from the training rows, by this many bandwidths.",
    )

    points = Points(
        (
            (-2.6, -0.7),
            (-2.0, 0.2),
            (-1.3, 1.1),
            (-0.6, 1.2),
            (0.9, -0.6),
            (1.5, -1.2),
            (2.2, -0.4),
        ),
        WINDOW,
        MOST_POINTS,
        label="Points",
        doc="The points that the curve is drawn through.",
    )
    noise = Number(
        0.1,
        (0.01, 2),
        slider="log",
        label="Noise τ",
        doc="The standard deviation of the noise: how far a point may be off the curve.",
    )
    nystroem = Flag(False, label="Show Nystroem", doc="Draw the curve of Nystroem's features too.")

    picture = Choice(
        "flower", SAMPLES | {OWN: "Your picture"}, label="Picture", doc="The picture to rebuild."
    )
    seen = Number(
        0.25,
        (0.01, 0.5),
        slider="linear",
        label="Pixels seen",
        doc="The share of the pixels that the model is fitted on.",
    )
    seeds = Count(
        32, (1, 200), label="Seeds, at most", doc="The draws that the scores are averaged over."
    )

    x_axis = Count(1, (1, MOST_COLUMNS), label="x coordinate", doc="The coordinate drawn across.")
    y_axis = Count(2, (1, MOST_COLUMNS), label="y coordinate", doc="The coordinate drawn upward.")
    grid = Count(8, (1, 64), label="Cells a side", doc="A grid of equal cells; 1 hides it.")
    direction = Choice(
        "data",
        DIRECTIONS,
        label="Direction",
        doc="The line along which the kernel is drawn. The first principal component is the "
        "direction in which the rows spread most.",
    )

    learn = Choice("data", LEARNERS, label="Learning", doc="How the frequencies are improved.")
    learned = Flag(False, label="Learned map", doc="Add a map with learned frequencies.")
    optimizer = Choice("lbfgs", OPTIMIZERS, label="Optimiser", doc="How the error is minimised.")
    max_iter = Count(200, (1, 2000), label="Most steps", doc="When the optimiser stops.")
    stages = Stages(
        UNSTEERED, label="Stages", doc="Where learning was stopped, moved by hand and resumed."
    )

    schemes = MultiChoice(
        tuple(QUANTIZERS),
        QUANTIZERS,
        label="Compare with",
        doc="Shown beside the chosen quantizer. More than three wait for More plots.",
    )
    order = Count(1, (1, MOST_ORDER), label="Sigma-Delta order", doc="The errors fed forward.")
    beta = Number(
        1.5, (1.01, 1.99), slider="linear", label="Base β", doc="The base of the Beta quantizer."
    )
    block = Count(
        4,
        (1, 64),
        label="Block λ",
        doc="The values condensed into one feature. Sigma-Delta of order r rounds it down to 1 "
        "more than a multiple of r.",
    )

    samples = Choice("arcs", PAIRS, label="Samples", doc="The two distributions that are tested.")
    gap = Number(
        0.03,
        (0, 0.2),
        slider="linear",
        span=(0, 0.1),
        label="Gap g",
        doc="How much they differ: a ripple of height g, a mean of 20g, or a scale of 1 + 10g.",
    )
    first_class = Count(1, (1, 1000), label="Class of X", doc="Counted from 1, in sorted order.")
    second_class = Count(2, (1, 1000), label="Class of Y", doc="Counted from 1, in sorted order.")
    n = Count(60, (2, 500), label="Rows a sample", doc="The size of each of the two samples.")
    alpha = Number(
        0.05,
        (0.001, 0.5),
        slider="log",
        label="Significance level α",
        doc="The rate of false alarms, or type I errors, that the test allows.",
    )
    tests = Count(
        1000,
        (1, 5000),
        label="Tests",
        doc="Fresh pairs of samples to test. The power is the share of tests that find a real "
        "difference.",
    )
    permutations = Count(
        99,
        (19, 9999),
        label="Permutations",
        doc="How often each permutation test shuffles the labels, to see what chance can do.",
    )
    threshold_from = Choice(
        "permutations",
        THRESHOLDS,
        label="Threshold from",
        doc="Each test shuffles its own labels, or all share a threshold from simulated samples "
        "that do not differ.",
    )
    afresh = Flag(
        True,
        label="Round afresh",
        doc="Round a sample anew for each of its uses in MMD². Only stochastic rounding notices.",
    )
    multiscale = Flag(
        False,
        label="Many bandwidths",
        doc="Add the exact test that tries 16 bandwidths, not just σ.",
    )

    sides = Choice("auto", SIDES, label="Compare", doc="Which two sets of rows are compared.")
    example = Choice("worn_bearing", EXAMPLES, label="Example", doc="Built-in tables to compare.")
    group_by = Count(
        0, (0, MOST_COLUMNS), label="Group by", doc="A column, counted from 1. 0 is a guess."
    )
    order_by = Count(
        0,
        (FILE_ORDER, MOST_COLUMNS),
        label="Order by",
        doc="A column of times, counted from 1. 0 is the table's date, and −1 the file's order.",
    )
    earlier = Number(
        HALF,
        (0.01, 0.99),
        slider="linear",
        label="Earlier share",
        doc="The share of the rows before one cut. Until you move it, every change is found.",
    )
    fixed_cut = Flag(
        False, label="Fixed cut", doc="Keep the cut at the earlier share, even at 0.5."
    )
    independent = Flag(
        False,
        label="Independent rows",
        doc="Shuffle single rows. That is right only if their order means nothing.",
    )
    side_rows = Count(
        10_000,
        (10, 100_000),
        label="Most rows a side",
        doc="A larger side is sampled, except in the search for every change.",
    )

    versus = Choice("maps", RIVALS, label="Compare", doc="What the chosen map is compared with.")
    ridge = Number(
        1.0,
        (1e-6, 1e3),
        slider="log",
        label="Ridge η",
        doc="The strength of regularisation: the penalty on large coefficients in ridge "
        "regression. Δ₁ and Δ₂ use it too. The SVM's C is 1/η.",
    )
    tune = Flag(
        False,
        label="Cross-validate",
        doc="Choose σ and η by three-fold cross-validation with the exact kernel: fit on two "
        "thirds of the training rows, and score on the rest, in turn.",
    )
    tune_own = Flag(
        True,
        label="Cross-validate",
        doc="On your own table, give the exact kernel and each map the η, and the σ if that is "
        "'auto', that do best in leave-one-out cross-validation. Turn it off to set η.",
    )
    train_rows = Count(
        1000,
        (10, MOST_TRAINING_ROWS),
        label="Training rows, at most",
        doc="The most rows that a model sees. The “auto” model and gradient boosting see all.",
    )

    goal = Choice("gram", GOALS, label="Goal", doc="What a map must be good enough at.")
    threshold = Number(
        0.5,
        (0.01, 0.99),
        slider="linear",
        label="Threshold",
        doc="Of two classes, the rarer is predicted where its probability is above this.",
    )
    least_score = Number(
        0.0,
        (0, 1),
        slider="linear",
        label="Least score",
        doc="The R², the accuracy or, for rare classes, the AUC to reach. 0 aims at the best one "
        "found, less the tolerance.",
    )
    tolerance = Number(
        0.02,
        (0.001, 0.5),
        slider="log",
        label="Tolerance",
        doc="The largest relative Gram error that is good enough, or the most score to give up.",
    )
    quantized = Flag(
        False,
        label="Quantized map",
        doc="Take home the quantized map, and draw it in the Kernel and Picture views.",
    )
    export_bits = NumberChoice(
        "32",
        {str(bits): f"{bits} bits" for bits in BITS},
        label="Stored in",
        doc="The bits of each value in the tables of an exported model.",
    )

    pin = Pins((), label="Pins", doc="Settings whose curves stay on show.")
    over = Axes(
        (), label="Sweep over", doc="The controls against which the view's number is drawn."
    )
    gain = Flag(
        True,
        label="Colour the gain",
        doc="Colour a map by the gain over the plain alternative, or by the number.",
    )
    detail = Flag(False, label="More plots", doc="Compute and show all of the view's plots.")
    tour = Count(0, (0, len(STEPS)), label="Tour", doc="A step of the guided tour; 0 is none.")
    present = Flag(False, label="Presentation", doc="Larger type, and only the named controls.")
    embed = Flag(False, label="Embedded", doc="One view with no header or tabs, for a frame.")
    controls = MultiChoice((), {}, label="Controls", doc="The controls of a presentation.")

    @property
    def table(self) -> Dataset | None:
        return self.own.dataset if self.own else None

    @property
    def has_chosen_data(self) -> bool:
        return self.has_named_data or self.data != self.param.data.default

    @property
    def tour_step(self) -> Step | None:
        """The step of the tour, if its view is the open one."""
        step = STEPS.get(self.tour)
        return step if step and step.changes["view"] == self.view else None

    @classmethod
    def defaults(cls) -> dict[str, Any]:
        """Of the settings that studies see."""
        declared = cls.declared()
        return {name: declared[name].default for name in declared if name not in DISPLAY}

    @classmethod
    def declared(cls) -> dict[str, Setting]:
        """The settings of a link, by name."""
        return {name: p for name, p in cls.param.objects().items() if isinstance(p, Setting)}

    def uploads(self) -> dict[str, bool]:
        """Which of the user's own things a link may refer to."""
        return {"has_table": self.own is not None, "has_photo": self.photo is not None}

    def upload_names(self) -> dict[str, str]:
        """Those of the user's files, each under the setting that picks it."""
        names = {
            "data": self.own and self.own.parsed.label,
            "sides": self.other and self.other.label,
            "picture": self.photo and self.photo.name,
        }
        return {setting: name for setting, name in names.items() if name}

    def take(self, texts: Mapping[str, str]) -> None:
        """Set values that are written as in a link. If one is refused, none is set."""
        declared = self.declared()
        self.param.update({name: declared[name].parse(text) for name, text in texts.items()})

    def frozen(self, kind: type[S], **changes: Any) -> S:
        """A study at the present values, but for `changes`."""
        return kind.from_settings(self.param.values() | {"table": self.table} | changes)

    def study(self, view: str | None = None, **changes: Any) -> Study:
        """The study behind a view; by default, the open one."""
        return self.frozen(STUDIES[view or self.view], **changes)

    def use_table(self, own: OwnTable, **changes: Any) -> None:
        """Show a user's table. Settings that counted the columns of another start afresh."""
        if not (self.own and list(self.own.roles) == list(own.roles)):
            changes = {"group_by": 0, "order_by": 0} | changes
        self.param.update(own=own, data=OWN, **changes)

    def starting_point(self) -> dict[str, Any]:
        """What a preset starts from: the defaults, the pins, and the user's own data in use."""
        own = {name: OWN for name in ("data", "picture") if getattr(self, name) == OWN}
        return self.defaults() | own | {"pin": self.pin}


Settings.param["controls"].table = {
    name: name for name in Settings.declared() if name not in DISPLAY[1:]
}
