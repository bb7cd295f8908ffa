"""A saved estimator in each of the formats that run without qmcviz."""

import io
import zipfile
from dataclasses import dataclass, replace

from qmcviz.compute.estimators.pipelines import features_of, parts_of
from qmcviz.compute.estimators.quantized_features import QuantizedFeatures
from qmcviz.compute.estimators.saving import load
from qmcviz.compute.exporting.describing import describe, plain_map
from qmcviz.compute.exporting.description.inputs import PlainInputs
from qmcviz.compute.exporting.description.models import Description
from qmcviz.compute.exporting.report import errors_on
from qmcviz.compute.exporting.rounding import table_bytes
from qmcviz.compute.exporting.writing import WRITERS, Files
from qmcviz.compute.support.cancel import checkpoint
from qmcviz.compute.support.types import Array
from qmcviz.experiments.framework.wording import file_size
from qmcviz.quiet import ignoring
from .study import Saved

FORMATS = {".py": "Python", ".c": "C", ".onnx": "ONNX"}
_MOST_FREQUENCY_VALUES = 10**6  # the text of more takes too much of a shared server's memory


@dataclass(frozen=True)
class Download:
    filename: str
    content: bytes


@dataclass(frozen=True)
class Downloads:
    by_suffix: dict[str, Download]  # of each format that could be written
    note: str


def standalone(saved: Saved, name: str, bits: int) -> Downloads:
    preparation, model = parts_of(load(saved.file))
    if isinstance(features_of(model), QuantizedFeatures):
        raise ValueError(
            "A quantized map runs only with qmcviz. Turn off Quantized map to export, and store "
            "the tables in 8 bits for a small file."
        )
    fitted = plain_map(model)
    if fitted.frequencies.size > _MOST_FREQUENCY_VALUES:
        raise ValueError(f"This {name} is too large to export here. Use qmcviz.export on its .npz.")
    exported = describe(preparation, model, bits, fitted.extent)
    sentences = [f"Its tables take {file_size(table_bytes(exported))}."]
    if bits < 32:
        sentences.append(_loss(describe(None, model, 32, fitted.extent), exported, saved.rows))
    downloads = {}
    for suffix, label in FORMATS.items():
        checkpoint()
        try:
            with ignoring(UserWarning):
                downloads[suffix] = _download(name, WRITERS[suffix](exported, name, fitted.extent))
        except (ImportError, ValueError) as error:
            sentences.append(f"No {label} file: {error}")
    return Downloads(downloads, " ".join(sentences))


def _loss(exact: Description, rounded: Description, rows: Array) -> str:
    """On held-out rows that are already prepared."""
    inputs = PlainInputs(rows.shape[1])
    errors = errors_on(rows, replace(exact, inputs=inputs), replace(rounded, inputs=inputs))
    if "changed_labels" in errors:
        n_changed = round(errors["changed_labels"] * len(rows))
        return f"Rounding changes the class of {n_changed} of {len(rows)} held-out rows."
    share = errors.get("relative_error", 0)
    return f"On held-out rows, rounding moves its outputs by {100 * share:.2g}% of their spread."


def _download(name: str, files: Files) -> Download:
    """A source file and its header come as one archive."""
    if len(files) == 1:
        ((suffix, content),) = files.items()
        return Download(name + suffix, content)
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as opened:
        for suffix, content in files.items():
            opened.writestr(name + suffix, content)
    return Download(f"{name}.zip", archive.getvalue())
