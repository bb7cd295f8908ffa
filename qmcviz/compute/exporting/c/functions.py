"""The public functions of each kind of model, with their declarations and their tables."""

import textwrap
from dataclasses import dataclass

import numpy as np

from ..description.models import Classifier, Description, FeatureMap, LinearModel, Regressor
from .text import array, number, sections, strings

LANES = 16  # the head is summed in as many partial sums, which lets compilers use SIMD

_OUTPUTS = """
/* The linear head on the waves. A row that cannot be used gives NAN. */
static void fill_outputs(const double *row, double *outputs) {{
    real waves[{padded}] = {{0}};
    const int is_usable = fill_waves(row, waves);
    for (int output = 0; output < {n_outputs}; output++) {{
        real lanes[{lanes}] = {{0}};
        double sum = 0;
        for (int first = 0; first < {padded}; first += {lanes})
            for (int k = 0; k < {lanes}; k++)
                lanes[k] += waves[first + k] * head[output][first + k];
        for (int k = 0; k < {lanes}; k++) sum += lanes[k];
        outputs[output] = is_usable ? intercepts[output] + head_scales[output] * sum : NAN;
    }}{bounding}
}}
"""

_BOUNDING = """
    for (int output = 0; output < {n_outputs}; output++) {{
        if (outputs[output] < lowest[output]) outputs[output] = lowest[output];
        if (outputs[output] > highest[output]) outputs[output] = highest[output];
    }}"""

_TRANSFORM = """
real waves[{n}] = {{0}};
const int is_usable = fill_waves(row, waves);
for (int k = 0; k < {n}; k++) features[k] = is_usable ? amplitudes[k] * waves[k] : NAN;
"""

_PREDICT_A_NUMBER = """
double output;
fill_outputs(row, &output);
return output;
"""

_PREDICT_A_CLASS = """
double outputs[{n}];
int best = 0;
{scoring}
for (int k = 1; k < {n}; k++)
    if (outputs[k] > outputs[best]) best = k;
return isnan(outputs[0]) ? -1 : best;
"""

_PROBABILITIES = """
double logits[{n}], largest = -HUGE_VAL, sum = 0;
fill_outputs(row, logits);
for (int k = 0; k < {n}; k++) {{
    logits[k] = {logit};
    if (logits[k] > largest) largest = logits[k];
}}
for (int k = 0; k < {n}; k++) sum += probabilities[k] = exp(logits[k] - largest);
for (int k = 0; k < {n}; k++)
    probabilities[k] = {kept} * probabilities[k] / sum + {least};
"""


@dataclass(frozen=True)
class Function:
    about: str
    signature: str
    body: str

    @property
    def declaration(self) -> str:
        return f"/* {self.about} */\n{self.signature};"

    @property
    def definition(self) -> str:
        return f"{self.signature} {{\n{textwrap.indent(self.body.strip(), '    ')}\n}}"


@dataclass(frozen=True)
class Interface:
    """`example` calls the functions on a `row`."""

    constants: str  # for the header
    tables: str
    helpers: str
    functions: tuple[Function, ...]
    example: tuple[str, ...]


def interface_of(model: Description, name: str) -> Interface:
    if isinstance(model, FeatureMap):
        return _of_feature_map(model, name)
    if isinstance(model, Classifier):
        return _of_classifier(model, name)
    assert isinstance(model, Regressor)
    return _of_regressor(model, name)


def _of_feature_map(model: FeatureMap, name: str) -> Interface:
    size = f"{name.upper()}_N_FEATURES"
    transform = Function(
        f"Writes the row's {size} features.",
        f"void {name}_transform(const double *row, double *features)",
        _TRANSFORM.format(n=size),
    )
    example = (f"double features[{size}];", f"{name}_transform(row, features);")
    constants = f"#define {size} {model.waves.width}"
    return Interface(constants, array("amplitudes", model.amplitudes), "", (transform,), example)


def _of_regressor(model: Regressor, name: str) -> Interface:
    size = f"{name.upper()}_N_OUTPUTS"
    example: tuple[str, ...]
    if len(model.intercepts) == 1:
        signature = f"double {name}_predict(const double *row)"
        predict = Function("The prediction for the row.", signature, _PREDICT_A_NUMBER)
        example = (f"double y = {name}_predict(row);",)
    else:
        signature = f"void {name}_predict(const double *row, double *outputs)"
        about = f"Writes the row's {size} predictions."
        predict = Function(about, signature, "fill_outputs(row, outputs);")
        example = (f"double outputs[{size}];", f"{name}_predict(row, outputs);")
    constants = f"#define {size} {len(model.intercepts)}"
    return Interface(constants, *_head_code(model), (predict,), example)


def _of_classifier(model: Classifier, name: str) -> Interface:
    size = f"{name.upper()}_N_CLASSES"
    n_classes = len(model.classes)
    logit = f"{number(model.linear)} * logits[k]"
    if model.curved:
        logit += f" + {number(model.curved)} * asinh(logits[k] / {number(model.softness)})"
    if model.shifts:
        logit += " + shifts[k]"
    scoring = "fill_outputs(row, outputs);"
    if model.preferences:
        weighing = f"for (int k = 0; k < {size}; k++) outputs[k] *= preferences[k];"
        scoring = f"{name}_predict_proba(row, outputs);\n{weighing}"
    floor = {"kept": number(1 - model.floor), "least": number(model.floor / n_classes)}
    predict = Function(
        f"The place of the row's predicted class in {name}_classes.",
        f"int {name}_predict(const double *row)",
        _PREDICT_A_CLASS.format(n=size, scoring=scoring),
    )
    probabilities = Function(
        f"Writes the probability of each class, in the order of {name}_classes.",
        f"void {name}_predict_proba(const double *row, double *probabilities)",
        _PROBABILITIES.format(n=size, logit=logit, **floor),
    )
    labels = f"const char *const {name}_classes[{size}]"
    tables, helpers = _head_code(model)
    return Interface(
        f"#define {size} {n_classes}\nextern {labels};",
        sections(
            strings(labels, "class", model.classes),
            tables,
            *_optional(model, "shifts", "preferences"),
        ),
        helpers,
        (predict, probabilities),
        (
            f"const char *label = {name}_classes[{name}_predict(row)];",
            f"double probabilities[{size}];",
            f"{name}_predict_proba(row, probabilities);",
        ),
    )


def _head_code(model: LinearModel) -> tuple[str, str]:
    """Its tables, and the function that applies it."""
    head = np.pad(model.head.values, [(0, 0), (0, -model.head.width % LANES)])
    tables = sections(
        array("intercepts", model.intercepts),
        array("head_scales", model.head.scales),
        array("head", head),
        *(bounds := _optional(model, "lowest", "highest")),
    )
    sizes = {"n_outputs": len(head), "padded": head.shape[1], "lanes": LANES}
    return tables, _OUTPUTS.format(**sizes, bounding=_BOUNDING.format(**sizes) if bounds else "")


def _optional(model: LinearModel, *names: str) -> list[str]:
    """The tables of those attributes that it has, and that are not empty."""
    largest = np.finfo(float).max
    given = {name: getattr(model, name, ()) for name in names}
    return [array(name, np.clip(each, -largest, largest)) for name, each in given.items() if each]
