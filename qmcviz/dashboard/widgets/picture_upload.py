"""Uploading a picture, which only its visitor sees."""

from typing import Any

import panel as pn

from qmcviz.data.own import OWN
from qmcviz.data.picture_files import MOST_BYTES, read_picture
from qmcviz.data.pictures import Picture
from .context import Context
from .elements import Box, Html, cause_of, notice
from .file_input import FileInput


class PictureUpload:
    def __init__(self, context: Context) -> None:
        self._settings = context.settings
        self._runner = context.host.runner(self._finish)
        self._problem = Html()
        button = FileInput(
            "Upload a picture",
            MOST_BYTES,
            on_file=self._read,
            on_refusal=lambda error: self._finish(error, finished=True),
        )
        context.file_inputs.append(button)
        hint = '<span class="note">A PNG, a JPEG or a WebP. Only you see it.</span>'
        self.layout = Box(Box(button, Html(hint, sizing_mode=None), kind="wrap"), self._problem)

    def _read(self, name: str, data: bytes) -> None:
        self._runner.start(lambda report: read_picture(data, name))

    def _finish(self, outcome: Any, finished: bool) -> None:
        with pn.io.hold():
            if isinstance(outcome, Picture):
                self._problem.markup = ""
                self._settings.param.update(photo=outcome, picture=OWN)
            elif finished:
                sentences = [cause_of(outcome), "The picture in use has not changed."]
                self._problem.markup = notice(sentences)
            else:
                self._problem.markup = '<progress aria-label="Reading the picture"></progress>'
