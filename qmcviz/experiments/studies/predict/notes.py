"""The sentences that say how fair the comparison is: who saw which rows, and who was tuned."""

from qmcviz.data.split import n_not_held_out
from qmcviz.experiments.framework.auto_model import n_training_rows
from qmcviz.experiments.framework.models import MOST_UNKNOWNS
from qmcviz.experiments.framework.validation import Choice
from qmcviz.experiments.framework.wording import counted
from .predictors import SVMPredictor
from .task import Task
from .tuning import LEAVE_ONE_OUT_ROWS


def rows_note(task: Task, *, has_auto: bool) -> str:
    n_seen = len(task.data.train)
    scored = f"scored on {len(task.test):,} held-out rows"
    dataset = task.data.dataset
    n_all = n_training_rows(dataset) if has_auto else n_seen
    note = f"All models are trained on {n_seen:,} rows, and {scored}."
    if n_all != n_seen:
        is_all = n_all == n_not_held_out(dataset)
        rows = (
            f"all {n_all:,} training rows" if is_all else f"the {n_all:,} rows that fit in memory"
        )
        note = (
            f"The “auto” model, gradient boosting and the linear model are trained on {rows}, and "
            f"the others on only {n_seen:,}, which Training rows sets. All are {scored}."
        )
    if min(task.data.d, n_all) > MOST_UNKNOWNS:
        note += f" With so many columns, the linear model sees only {MOST_UNKNOWNS:,} rows."
    return f"{note} {dataset.held_out_note}".strip()


def shared_choice_note(task: Task, choice: Choice, tuned_for: str) -> str:
    model = f"ridge regression with η = {choice.ridge:.3g}"
    if isinstance(task.predictor, SVMPredictor):
        model = f"an SVM with C = {1 / choice.ridge:.3g}"
    note = f"The exact kernel and the maps that imitate it use {model} and σ = {choice.sigma:.3g}"
    if tuned_for:
        note += f", both cross-validated for {tuned_for} alone."
    else:
        note += ". These are not tuned, so those models may do better with Cross-validate."
    if n_unfinished := task.predictor.n_unfinished:
        note += f" {counted(n_unfinished, 'fit')} stopped at the limit on steps."
    return note


def own_choices_note(task: Task, exact: Choice, *, tunes_sigma: bool, has_learned: bool) -> str:
    n_rows = min(len(task.data.train), LEAVE_ONE_OUT_ROWS)
    tuned = "bandwidth σ and ridge η" if tunes_sigma else "ridge η"
    method = "a split of the same kind" if task.data.fold() else "leave-one-out cross-validation"
    note = (
        f"The exact kernel, and each map at each size, use ridge regression with their own {tuned}"
        f", by {method} on {n_rows:,} rows. The exact kernel has "
        f"η = {exact.ridge:.3g} and σ = {exact.sigma:.3g}."
    )
    if not tunes_sigma:
        return f"{note} That σ is as you set it, and is not tuned."
    return f"{note} The map called Learned has that σ too." if has_learned else note
