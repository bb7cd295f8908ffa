"""Every figure, table and theorem of the two papers, and what we have beyond them."""

from pathlib import Path

from beyond_papers import budget, from_the_data
from common import main, table
from paper_quantizers import pointwise, power, ridge, svm
from paper_regression import regression
from paper_sequences import discrepancies, gram_errors, herding, traces
from theorems import CHECKS


def theorems(folder: Path | None) -> None:
    rows = [{"Check": name, **measure()._asdict()} for name, measure in CHECKS.items()]
    table("The theorems", rows, "theorems")


if __name__ == "__main__":
    sequences = [gram_errors, discrepancies, traces, herding, regression]
    sections = [theorems, *sequences, pointwise, ridge, svm, power, from_the_data, budget]
    main(__doc__, {section.__name__: section for section in sections}, data=True)
