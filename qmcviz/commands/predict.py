"""`qmcviz predict`: write a table's rows with a saved model's predictions."""

import argparse
import os
import signal
import sys

from tqdm import tqdm

from .. import load
from ..compute.support.files import replacing
from ..data.tables.reading import Options, Reading
from ..experiments.predicting.files import CONFIDENCE, write_predictions
from .tables import add_reader_options, reader_arguments

_BAR = "Predicting {percentage:3.0f}%|{bar}| {elapsed}, and {remaining} to go"


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="qmcviz predict",
        description="Write a table's rows with a column 'prediction', and with intervals or "
        "probabilities.",
        epilog="For example: qmcviz predict model.npz flats.csv -o rents.csv",
    )
    parser.add_argument("model", help="a file that qmcviz.save or the dashboard wrote")
    parser.add_argument("table", help="a file in any format that qmcviz reads")
    parser.add_argument("-o", "--out", required=True, help="a .csv, .tsv or .parquet file to write")
    parser.add_argument(
        "--confidence",
        type=float,
        default=CONFIDENCE,
        help="the share of rows that the intervals should hold; the default is %(default)s",
    )
    add_reader_options(parser)
    return parser


def main(arguments: list[str]) -> None:
    parser = make_parser()
    options = parser.parse_args(arguments)
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that no draft is left
    try:
        n_rows, warnings = _predict(options)
    except (OSError, ValueError) as error:
        parser.exit(2, f"{parser.prog}: error: {error}\n")
    except KeyboardInterrupt:
        parser.exit(130, "Interrupted. Nothing was written.\n")
    finally:
        signal.signal(signal.SIGTERM, usual)
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    print(f"Wrote {n_rows:,} rows to {options.out}")


def _predict(options: argparse.Namespace) -> tuple[int, list[str]]:
    model = load(options.model)
    reading = Reading(Options.of_arguments(**reader_arguments(options)))
    if os.path.exists(options.out) and os.path.samefile(options.out, options.table):
        raise ValueError("The output would replace the table. Give it another name.")
    with (
        open(options.table, "rb") as source,
        replacing(options.out) as out,
        tqdm(total=100, bar_format=_BAR) as bar,
    ):

        def show(share: float) -> None:
            bar.update(round(100 * share) - bar.n)

        return write_predictions(
            model,
            source,
            reading,
            out,
            options.out,
            confidence=options.confidence,
            on_progress=show,
        )
