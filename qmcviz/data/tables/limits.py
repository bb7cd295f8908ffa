"""How large a table may be."""

MOST_BYTES = 100 * 10**6
MOST_UNPACKED_BYTES = 400 * 10**6
MOST_COLUMNS = 20_000
MOST_CELLS = 50 * 10**6


def check_size(n_rows: int, n_columns: int) -> None:
    if n_columns > MOST_COLUMNS:
        raise ValueError(f"The table has {n_columns:,} columns; the limit is {MOST_COLUMNS:,}.")
    if n_rows * n_columns > MOST_CELLS:
        raise ValueError(
            f"The table has {n_rows:,} rows of {n_columns:,} columns; the limit is "
            f"{MOST_CELLS:,} cells. A sample of the rows will do."
        )


def check_unpacked(n_bytes: int) -> None:
    if n_bytes > MOST_UNPACKED_BYTES:
        raise ValueError(
            f"The file unpacks to more than the limit of {MOST_UNPACKED_BYTES // 10**6} MB. "
            "A sample of the rows will do."
        )
