"""A test's outcome in plain words."""

import numpy as np

from qmcviz.compute.two_sample.result import MMDResult
from qmcviz.compute.two_sample.shuffling import LEAST_BLOCKS
from qmcviz.compute.two_sample.table_columns import Column
from qmcviz.experiments.framework.wording import cut_to
from qmcviz.preparation.comparing.gathering import ORDERS
from qmcviz.preparation.doubts import first_few

CLEAR_SCORE = 3  # below this, a column's score means little
_LEAST_EFFECTS = {"large": 0.71, "moderate": 0.6, "slight": 0}
_LONGEST_NAME = 24
_MOST_NAMED = 6
_MOST_CAUSES = 3


def undecided(test: MMDResult, sorted_by: str) -> str:
    """Why a test has no verdict. `sorted_by` is a column that sorts both tables, if one does."""
    names = first_few(map(quoted, test.dependent_columns), _MOST_CAUSES)
    cause = (
        f"The rows are sorted by {quoted(sorted_by)}, which leaves"
        if sorted_by
        else f"Neighbouring rows are so alike in {names or 'some columns'} that there are"
    )
    return (
        f"{cause} too few independent stretches to judge. If the order of the rows means nothing, "
        "turn on Independent rows."
    )


def answer(test: MMDResult, alpha: float, top: Column, n_columns: int, when: str) -> str:
    """`top` is the most changed column, and `when` names the cut of one table in order."""
    name = quoted(top.name)
    p = f"p = {test.pvalue:.2g}"
    noun = "change" if when else "difference"
    if test.pvalue <= alpha:
        pair = f" with {quoted(top.partner)}" if top.partner else ""
        where = f", most in {name}{pair}" if top.score >= CLEAR_SCORE else ""
        subject = f"The rows differ from {when} on" if when else "They differ"
        return f"{subject}{where} ({p}). The {noun} is {size_of(test.effect_size)}."
    if _stands_out(top, n_columns):
        return f"Whole rows show no {noun} ({p}), but by itself {name} does."
    doubt = "That does not rule one out" if when else "That does not make them the same"
    return f"No {noun} was found ({p}). {doubt}: a small one could be missed."


def size_of(effect_size: float) -> str:
    effect = round(effect_size, 2)  # so that the word fits the figure beside it
    size = next(word for word, least in _LEAST_EFFECTS.items() if effect >= least)
    return f"{size}: effect size {effect:.2f}"


def set_aside(names: tuple[str, ...]) -> str:
    """To follow the answer, for columns that would have left no verdict."""
    if not names:
        return ""
    return f" Set aside, as too slow to judge: {first_few(map(quoted, names), _MOST_NAMED)}."


def not_compared(left_out: dict[str, str]) -> str:
    """To follow the answer, which says nothing of these columns."""
    names = [quoted(name) for name, why in left_out.items() if why != ORDERS]
    return f" Not compared: {first_few(names, _MOST_NAMED)}." if names else ""


def remarks(test: MMDResult, alpha: float, top: Column, n_columns: int) -> list[str]:
    """What the answer has no room for."""
    if not test.is_conclusive:
        return []
    if test.pvalue > alpha:
        hidden = (
            "Among many others, a change in one column can barely move the distance between rows."
        )
        return [hidden] if _stands_out(top, n_columns) else []
    is_least = test.pvalue * (1 + len(test.null_distribution)) < 1.5
    odds = f"{'at most' if is_least else 'about'} 1 time in {round(1 / test.pvalue):,}"
    sentences = [
        f"Chance gives so large a gap {odds}. The effect size is how often the witness function "
        "puts a held-out row of each side in the right order, so 0.5 means no difference."
    ]
    if top.score < CLEAR_SCORE:
        sentences.append(
            "No one column or pair stands out. The difference may be spread over many."
        )
    return sentences


def dependence(test: MMDResult, n_rows: int, *, is_assumed: bool) -> str:
    """`is_assumed` if it was not looked for."""
    if is_assumed:
        return "The rows are taken to be independent, and were shuffled singly."
    if test.block == 1:
        return (
            "Neighbouring rows are no more alike than distant ones, so they were shuffled singly."
        )
    if test.is_conclusive:
        return (
            f"Neighbouring rows are alike, so blocks of {test.block:,} were shuffled: the rows "
            f"hold about {n_rows // test.block:,} independent stretches."
        )
    return (
        f"Blocks would have to be about {test.block:,} rows long. A test needs {LEAST_BLOCKS} of "
        "them, and two on each side."
    )


def quoted(name: str) -> str:
    return repr(cut_to(name, _LONGEST_NAME))


def _stands_out(top: Column, n_columns: int) -> bool:
    """Whether the best score is clear even as the best of so many."""
    return bool(top.score >= CLEAR_SCORE + np.log10(n_columns))
