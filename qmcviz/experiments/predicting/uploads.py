"""Predictions for an uploaded file, from the model that its view offers to take home."""

import io
from dataclasses import dataclass
from pathlib import PurePath

from qmcviz.compute.estimators.saving import load
from qmcviz.compute.support.cancel import checkpoint
from qmcviz.data.own import Parsed
from qmcviz.data.tables.reading import Reading
from ..studies.export.study import ModelExport, Saved
from .files import write_predictions


@dataclass(frozen=True)
class Predicted:
    filename: str
    content: bytes
    n_rows: int
    warnings: list[str]


def predicted(model: ModelExport, upload: Parsed) -> Predicted:
    saved = model.result_within_limits(lambda partial: None)
    assert isinstance(saved, Saved)
    filename = f"{PurePath(upload.label).stem}-predictions.csv"
    out = io.BytesIO("\ufeff".encode())  # with that mark, Excel reads it as UTF-8
    out.seek(0, io.SEEK_END)
    reading = Reading(upload.options, checkpoint)
    source = io.BytesIO(upload.source)
    n_rows, warnings = write_predictions(load(saved.file), source, reading, out, filename)
    return Predicted(filename, out.getvalue(), n_rows, warnings)
