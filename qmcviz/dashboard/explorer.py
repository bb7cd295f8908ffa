"""What `explore` returns."""

from typing import Any

import pandas as pd
import panel as pn

from ..compute import checks
from ..data import openml
from ..data.builtin import BUILTIN
from . import link
from .host import in_session
from .page import Page
from .settings import Settings
from .views import VIEWS


class Explorer(pn.viewable.Viewer):
    """A dashboard and its `settings`. Every showing of it follows them."""

    def __init__(self, data: Any = None, *, view: str | None = None, **settings: Any) -> None:
        super().__init__()
        for name in settings:
            checks.choice("A setting's name", name, Settings.declared())
        given = {
            name: value for name, value in (("data", data), ("view", view)) if value is not None
        }
        self.settings = Settings(**settings, **given)
        self._alone = view is not None
        if (builtin := BUILTIN.get(data)) and builtin.openml_id:
            openml.download(builtin.label, builtin.openml_id)

    def result(self, view: str | None = None) -> pd.DataFrame:
        """The numbers that a view plots, computed now. The default is the open view."""
        if view is not None:
            checks.choice("view", view, VIEWS)
        return self.settings.study(view).result().table()

    def __panel__(self) -> pn.viewable.Viewable:
        return Page(self.settings, alone=self._alone, problems=[]).in_cell()

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        if not (pn.config.inline and "katex" in pn.extension._loaded_extensions):
            pn.extension("katex", inline=True)  # inline, so that a notebook needs no internet
        return super()._repr_mimebundle_(include, exclude)

    def servable(self, *args: Any, **options: Any) -> Any:
        """Under `panel serve`, fill the window and follow the link."""
        if not in_session():
            return self
        return self._window(self.settings).servable(*args, **options)

    def show(self, title: str | None = "qmcviz", port: int = 0, *args: Any, **options: Any) -> Any:
        """Serve on localhost, with the options of `panel.serve`. Each visitor gets a copy."""
        values = self.settings.param.values()
        del values["name"]
        options = {"address": "localhost", "show": options.pop("open", True)} | options
        return pn.serve(
            lambda: self._window(Settings(**values)), port, *args, title=title, **options
        )

    def _window(self, settings: Settings) -> pn.viewable.Viewable:
        pn.extension("katex")
        values, problems = link.read(pn.state.session_args)
        if self._alone:
            values.pop("view", None)
        settings.param.update(values)
        if problems:
            problems.insert(0, "Some values of this link were not used; the others apply.")
        return Page(settings, alone=self._alone, problems=problems).in_window()
