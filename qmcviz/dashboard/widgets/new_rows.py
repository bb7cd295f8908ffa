"""Uploading new rows, and taking them home with the model's predictions."""

from html import escape

import panel as pn

from qmcviz.data.own import OWN, Parsed
from qmcviz.experiments.predicting.uploads import Predicted, predicted
from qmcviz.experiments.studies.export.study import ModelExport
from .buttons import ButtonRow
from .context import Context
from .elements import Box, Fold, Html, cause_of, notice
from .file_reader import FileReader

_HINT = "They need the same columns. You get them back with the predictions of the model above."


class NewRows:
    """It shows only for a user's own table. The predictions follow the page's model."""

    def __init__(self, context: Context) -> None:
        self._settings = context.settings
        self._runner = context.host.runner(self._show)
        self._model: ModelExport | None = None
        self._upload: Parsed | None = None
        self._reader = FileReader(
            context,
            "Upload new rows",
            current=lambda: self._upload,
            prepare=lambda parsed: parsed,
            use=self._use,
        )
        self._download = ButtonRow(margin=0)
        self._words = Html(css_classes=["new-rows"])
        self._overrides = Fold("How the new rows are read", lambda: self._reader.overrides)
        self._overrides.visible = False
        row = Box(self._reader.button, self._download, kind="wrap")
        self.layout = Box(row, self._reader.problem, self._words, self._overrides, visible=False)
        self._reader.problem.param.watch(self._offer_overrides, "markup")
        self._start()

    def update(self, model: ModelExport | None) -> None:
        settings = self._settings
        is_plain = not (settings.tour_step or settings.present or settings.embed)
        self.layout.visible = is_plain and settings.data == OWN
        if (model and model.key()) != (self._model and self._model.key()):
            self._model = model
            self._start()

    def close(self) -> None:
        self._runner.cancel()

    def _offer_overrides(self, event: object) -> None:
        self._overrides.visible = True

    def _use(self, upload: Parsed) -> None:
        self._upload = upload
        self._overrides.visible = True
        self._reader.show()
        self._start()

    def _start(self) -> None:
        model, upload = self._model, self._upload
        self._runner.cancel()
        self._download.offer([])
        self._say("The new rows wait for the model." if upload else _HINT)
        if model and upload and self.layout.visible:
            self._runner.start(lambda report: predicted(model, upload))

    def _show(self, outcome: Predicted | Exception | None, finished: bool) -> None:
        with pn.io.hold():
            if isinstance(outcome, Predicted):
                save = self._download.download(
                    "Predictions (CSV)", outcome.filename, lambda: outcome.content
                )
                self._download.offer([save])
                self._say(f"{outcome.filename} has {outcome.n_rows:,} rows.", outcome.warnings)
            elif isinstance(outcome, Exception):
                self._words.markup = notice([cause_of(outcome)])
            else:
                self._words.markup = '<progress aria-label="Predicting the new rows"></progress>'

    def _say(self, text: str, warnings: list[str] | None = None) -> None:
        self._words.markup = f'<span class="note">{escape(text)}</span>{notice(warnings or [])}'
