"""Numbers as words, the same way in every answer."""

_NEGLIGIBLE = 1e-7  # a root mean square this small is rounding


def times(ratio: float) -> str:
    return f"{ratio:.1f}×" if ratio < 9.95 else f"{float(f'{ratio:.2g}'):,.0f}×"


def against(value: float, other: float, whose: str) -> str:
    """How an error compares with another: "3.1× below Monte Carlo's"."""
    value, other = max(value, _NEGLIGIBLE), max(other, _NEGLIGIBLE)
    if max(value, other) < 1.1 * min(value, other):
        return f"about the same as {whose}"
    if value < other:
        return f"{times(other / value)} below {whose}"
    return f"{times(value / other)} above {whose}"


def counted(n: int, one: str, many: str = "") -> str:
    return f"{n:,} {one if n == 1 else many or one + 's'}"
