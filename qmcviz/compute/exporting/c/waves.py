"""The C that turns a prepared row into cosines and sines.

Every inner loop has a constant length and a local array to add to, so that compilers use SIMD.
"""

import numpy as np

from qmcviz.compute.support.waves import SERIES
from ..description.waves import BentPart, StraightPart, Waves
from .text import TYPES, array, number, sections

_INTERVAL = """
/* The last knot that is not above x, and the share of the way from there to the next. */
static int interval(double x, const double *knots, int start, int end, real *share) {
    int low = start;
    for (int n = end - start; n > 1; n -= n / 2) low += knots[low + n / 2] <= x ? n / 2 : 0;
    *share = 0;
    if (low < end - 1 && x > knots[low])
        *share = (real)((x / 2 - knots[low] / 2) / (knots[low + 1] / 2 - knots[low] / 2));
    return low;
}
"""

_BENT = """
/* Each input adds a piecewise-linear function to {width} of the angles. */
static void add_part_{n}(const double *x, real *turns) {{
    real sums[{width}] = {{0}};
    for (int j = 0; j < {n_inputs}; j++) {{
        real share;
        const int knot =
            interval(x[inputs_{n}[j]], knots_{n}, starts_{n}[j], starts_{n}[j + 1], &share);
        const real below = (1 - share) * scales_{n}[knot];
        if (share > 0) {{
            const real above = share * scales_{n}[knot + 1];
            for (int k = 0; k < {width}; k++)
                sums[k] += below * table_{n}[knot][k] + above * table_{n}[knot + 1][k];
        }} else {{
            for (int k = 0; k < {width}; k++) sums[k] += below * table_{n}[knot][k];
        }}
    }}
    for (int k = 0; k < {width}; k++) turns[{first} + k] += sums[k];
}}
"""

_STRAIGHT = """
/* Each input adds a straight line to {width} of the angles. A huge value is cut back. */
static void add_part_{n}(const double *x, real *turns) {{
    real sums[{width}] = {{0}};
    for (int j = 0; j < {n_inputs}; j++) {{
        const double scaled = (x[inputs_{n}[j]] - centre_{n}[j]) * scales_{n}[j];
        const real factor = (real)(scaled > {most} ? {most} : scaled < -{most} ? -{most} : scaled);
        for (int k = 0; k < {width}; k++) sums[k] += factor * table_{n}[j][k];
    }}
    for (int k = 0; k < {width}; k++) turns[{first} + k] += sums[k];
}}
"""

_COSINE = """
/* cos(2 pi turns) is sin(pi h) for an h between -1/2 and 1/2, which a short polynomial gives. */
static inline real cosine(real turns) {{
    const real h = 2 * fabs{f}(fabs{f}({fraction}) - 0.5{f}) - 0.5{f};
    real sum = {highest};
{horner}
    return h * sum;
}}
"""

_WAVES = """
/* The cosines of all angles, and then the sines. It gives 0 for a row that cannot be used. */
static int fill_waves(const double *row, real *restrict waves) {{
    double x[N_INPUTS];
    real turns[{n_angles}];
    if (!prepare(row, x)) return 0;
    for (int k = 0; k < {n_angles}; k++) turns[k] = phases[k];
{steps}
    return 1;
}}
"""


def real_type(waves: Waves) -> str:
    return TYPES[waves.phases.dtype.name]


def waves_tables(waves: Waves) -> str:
    tables = [array("phases", waves.phases)]
    for n, part in enumerate(waves.parts):
        is_bent = isinstance(part, BentPart)
        arrays = {key: vars(part)[key] for key in ("starts", "knots") * is_bent or ("centre",)}
        arrays |= {"inputs": part.inputs, "scales": part.table.scales, "table": part.table.values}
        tables += [array(f"{key}_{n}", values) for key, values in arrays.items()]
    return sections(*tables)


def waves_code(waves: Waves) -> str:
    n_angles = len(waves.phases)
    steps = [f"add_part_{n}(x, turns);" for n in range(len(waves.parts))]
    steps.append(f"for (int k = 0; k < {n_angles}; k++) waves[k] = cosine(turns[k]);")
    if waves.n_sines:
        sine = f"waves[{n_angles} + k] = cosine(turns[k] - 0.25f);"
        steps.append(f"for (int k = 0; k < {waves.n_sines}; k++) {sine}")
    is_single = waves.phases.dtype == np.float32
    return sections(
        _INTERVAL * any(isinstance(part, BentPart) for part in waves.parts),
        *(_part_code(n, part, is_single) for n, part in enumerate(waves.parts)),
        _cosine_code(waves.phases.dtype),
        _WAVES.format(n_angles=n_angles, steps="\n".join(f"    {step}" for step in steps)),
    )


def _part_code(n: int, part: StraightPart | BentPart, is_single: bool) -> str:
    sizes = {"n": n, "first": part.first, "width": part.table.width, "n_inputs": len(part.inputs)}
    if isinstance(part, BentPart):
        return _BENT.format(**sizes)
    # In single precision the whole turns are counted in an integer, which must not overflow.
    most_turns = 2.0**30 if is_single else 1e300
    largest_sum = np.abs(part.table.values.astype(float)).sum(axis=0).max()
    return _STRAIGHT.format(**sizes, most=f"{most_turns / largest_sum:.1e}")


def _cosine_code(dtype: np.dtype) -> str:
    f = "f" if dtype == np.float32 else ""
    highest, *others = (f"{number(term)}{f}" for term in SERIES[dtype][0])
    return _COSINE.format(
        f=f,
        fraction="turns - (real)(int)turns" if f else "turns - floor(turns)",
        highest=highest,
        horner="\n".join(
            f"    sum = sum * (h * h) + {term};".replace("+ -", "- ") for term in others
        ),
    )
