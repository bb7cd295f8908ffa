"""The text of an exported module: what it offers, then its code, then its tables."""

from ..description.inputs import PreparedInputs
from ..description.models import Classifier, Description, FeatureMap, Regressor
from .literals import Literals
from .sources import copy_of

_ROWS = """\
`rows` may be a dictionary, a list of dictionaries, a data frame of any library, or a table with no
names. `COLUMNS` lists the names, in the order that a table without them must have."""
_PREPARED = """\
Rows are raw. A gap among numbers becomes the column's median, and a category that the model never
saw counts as none of those it knows."""
_PLAIN = "Every cell must be a finite number."

_FUNCTIONS: dict[type[Description], str] = {
    FeatureMap: '''
def transform(rows):
    """The features of each row."""
    return MODEL.transform(rows)
''',
    Regressor: '''
def predict(rows):
    """The prediction for each row."""
    return MODEL.predict(rows)


def predict_interval(rows, confidence=0.95):
    """The lower and the upper bound that hold each row's target with this probability."""
    return MODEL.predict_interval(rows, confidence)
''',
    Classifier: '''
def predict(rows):
    """The predicted class of each row."""
    return MODEL.predict(rows)


def predict_proba(rows):
    """The probability of each class for each row, in the order of `CLASSES`."""
    return MODEL.predict_proba(rows)
''',
}

_MODULE = '''"""A model on Fourier features, exported by qmcviz. It needs Python 3.11 and NumPy.

{rows}

{cells}
"""

{imports}

{functions}

# The code that reads a table and runs the model.

{definitions}


# The model. Its large arrays come first, compressed.

{arrays}

MODEL = {model}
COLUMNS = list(MODEL.inputs.names)
{classes}'''


def python_files(model: Description) -> dict[str, bytes]:
    """By suffix."""
    literals = Literals()
    expression = literals.of(model)
    copy = copy_of(literals.definitions)
    text = _MODULE.format(
        rows=_ROWS,
        cells=_PREPARED if isinstance(model.inputs, PreparedInputs) else _PLAIN,
        imports=copy.imports,
        functions=_FUNCTIONS[type(model)],
        definitions=copy.definitions,
        arrays="\n".join(f"{key} = {value}" for key, value in literals.arrays.items()),
        model=expression,
        classes="CLASSES = MODEL.classes\n" if isinstance(model, Classifier) else "",
    )
    return {".py": text.encode()}
