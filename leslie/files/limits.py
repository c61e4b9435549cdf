"""How large a table may be. Past these sizes a file is refused before memory is spent on it."""

from leslie.errors import TableError

MAX_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 400_000_000
MAX_ROWS = 2_000_000
MAX_CELLS = 20_000_000


def check_size(source: str, rows: int, columns: int) -> None:
    """Refuse a sheet with too many rows or cells, empty ones included."""
    if rows > MAX_ROWS:
        raise TableError(f"{source} has more than the limit of {MAX_ROWS:,} rows.")
    if rows * columns > MAX_CELLS:
        raise TableError(
            f"{source} spans more than the limit of {MAX_CELLS:,} cells. "
            "Copy the columns that are needed to a new file."
        )
