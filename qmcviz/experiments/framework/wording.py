"""Numbers as words, the same way in every answer."""

from .prepared import PreparedData


def times(ratio: float) -> str:
    """A ratio to two figures: "3.1×" or "1,200×"."""
    if ratio < 9.95:
        return f"{ratio:.1f}×"
    rounded = float(f"{ratio:.2g}")
    return f"{rounded:,.0f}×"


def counted(n: int, one: str, many: str = "") -> str:
    return f"{n:,} {one if n == 1 else many or one + 's'}"


def cut_to(text: str, most: int) -> str:
    """With an ellipsis for what does not fit in so many characters."""
    return text if len(text) <= most else f"{text[: most - 1]}…"


def file_size(n_bytes: int) -> str:
    """To two or three figures: "640 bytes", "2.1 kB" or "340 kB"."""
    if n_bytes < 1000:
        return f"{n_bytes} bytes"
    size, unit = (n_bytes / 1e3, "kB") if n_bytes < 999_500 else (n_bytes / 1e6, "MB")
    return f"{size:.{int(size < 9.95)}f} {unit}"


def held_out_note(data: PreparedData, n_rows: int) -> str:
    return (
        f"Exact Gram matrix on a sample of {n_rows:,} held-out rows, of "
        f"{len(data.dataset.X):,} in all; d = {data.d}, σ = {data.sigma:.3g}."
    )


def cannot_tell(trials: int, subject: str, other: str) -> str:
    """The answer where chance could explain the difference between two methods."""
    if trials == 1:
        return f"One trial cannot judge {subject} against {other}: raise Trials."
    return f"These {trials} trials cannot tell {subject} from {other}."


def running_trial(trial: int, trials: int) -> str:
    return f"Running trial {trial + 1} of {trials}…"
