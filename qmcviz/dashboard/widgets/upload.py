"""Loading a user's table: the upload, the roles of its columns, and a preview."""

from collections.abc import Callable

from qmcviz.compute.support.cancel import checkpoint
from qmcviz.data.own import OWN, OwnTable, Parsed
from qmcviz.preparation.choices import ColumnChoices
from .context import Context
from .elements import Box, Fold, Html, cell_text, note_list, table
from .file_reader import LIMIT, FileReader
from .roles import ColumnPicker

_PREVIEW_ROWS = 5
_PREVIEW_COLUMNS = 30


def own_table_reader(context: Context, label: str, use: Callable[[OwnTable], None]) -> FileReader:
    """For the table that all views share."""
    settings = context.settings

    def prepare(parsed: Parsed) -> OwnTable:
        """A file that is read again keeps the user's choices, if its columns are as they were."""
        own = settings.own
        is_same_file = own is not None and parsed.source is own.parsed.source
        if own and is_same_file and parsed.table.dtypes.equals(own.parsed.table.dtypes):
            return OwnTable.choose(parsed, own.choices, checkpoint)
        return OwnTable.choose(parsed, ColumnChoices(), checkpoint)

    def current() -> Parsed | None:
        return settings.own.parsed if settings.own else None

    return FileReader(context, label, current=current, prepare=prepare, use=use)


class Upload:
    def __init__(self, context: Context) -> None:
        self._settings = context.settings
        self._shown: OwnTable | None = None
        reader = own_table_reader(context, "Upload a table", context.settings.use_table)
        self._reader = reader
        self._preview = Html()
        self._picker = ColumnPicker(context, lists_columns=True)
        hint = (
            f'<span class="note">Text, spreadsheets, Parquet, JSON lines and more, up to '
            f"{LIMIT}. Only you see it.</span>"
        )
        self.layout = Box(
            Box(reader.button, Html(hint, sizing_mode=None), kind="wrap"),
            reader.problem,
            self._picker.layout,
            self._preview,
            Fold("Override how the file is read", lambda: Box(reader.overrides)),
        )

    def show(self) -> None:
        """Bring the preview up to date with the table in use."""
        own = self._settings.own if self._settings.data == OWN else None
        if own is not self._shown:
            self._shown = own
            self._preview.markup = _preview(own) if own else ""
        self._picker.show()
        self._reader.show()


def _preview(own: OwnTable) -> str:
    head = own.parsed.table.iloc[:_PREVIEW_ROWS, :_PREVIEW_COLUMNS]
    rows = [list(map(cell_text, row)) for row in head.itertuples(index=False)]
    return table(list(head.columns), rows) + note_list(own.notes)
