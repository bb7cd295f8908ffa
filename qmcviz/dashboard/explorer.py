"""What `explore` returns."""

import os
import sys
from collections.abc import Iterable, Mapping
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import panel as pn

from qmcviz.preparation.choices import ColumnChoices
from qmcviz.preparation.roles import ROLES
from ..compute.support import checks
from ..data import openml_download
from ..data.builtin import BUILTIN
from ..data.own import OWN, OwnTable, Parsed
from ..data.picture_files import read_picture
from ..data.pictures import SAMPLES, Picture
from ..data.tables.reading import Options, Reading
from ..data.tables.source import raw_bytes
from . import publishing, sweeping
from .cell import Cell
from .page import Page
from .plotting.sweep_plots import sweep_plots
from .runtime.arrivals import serve_in_order
from .runtime.departures import let_visitors_leave_quietly
from .runtime.host import in_notebook, in_session
from .state import exploring, link
from .state.settings import Settings
from .views import VIEWS

if TYPE_CHECKING:
    import holoviews


class Explorer(pn.viewable.Viewer):
    """A dashboard, as `explore` returns it. As a notebook cell's last line, it shows itself.

    Attributes
    ----------
    settings : param.Parameterized
        Every setting, under the name that it has in a link. Each showing of the explorer follows
        them, so `explorer.settings.s = 512` updates the page live.
    """

    def __init__(
        self,
        data: Any = None,
        other: Any = None,
        *,
        view: str | None = None,
        columns: Iterable[Any] | None = None,
        target: Any = None,
        roles: Mapping[Any, str] | None = None,
        **settings: Any,
    ) -> None:
        super().__init__()
        reader_options = {each.name: None for each in fields(Options)}
        for name in settings:
            checks.choice("A setting's name", name, Settings.declared() | reader_options)
        options = Options.of_arguments(
            **{name: settings.pop(name, None) for name in reader_options}
        )
        if view is not None:
            settings["view"] = view
        is_builtin = isinstance(data, str) and data in BUILTIN
        if other is not None:
            if data is None:
                raise ValueError("other is a second table to compare with data; give data too.")
            settings = {"view": "drift", "sides": "tables"} | settings
        if is_builtin:  # the Drift view then shows that data, and not its example
            settings = {"sides": "example" if "example" in settings else "groups"} | settings
        if _is_picture_file(settings.get("picture")):
            settings |= {"photo": _read_photo(settings["picture"]), "picture": OWN}
        self.settings = Settings(**settings, has_named_data=data is not None)
        has_table = data is not None and not is_builtin
        self.settings.param.update(link.with_implied(settings, has_table=has_table))
        self._alone = view is not None
        if not has_table:
            if columns is not None or target is not None or roles is not None:
                raise ValueError(
                    "columns, target and roles are for a table of your own, given as data."
                )
            if other is None and options != Options():
                raise ValueError("The reader's options are for a table of your own, given as data.")
            self._use_builtin(data or self.settings.data)
        else:
            self._use_own(data, options, _choices(columns, target, roles))
        if other is not None:
            self.settings.other = _read(other, options)
            if self.settings.other.notes:
                _tell(self.settings.other.label, self.settings.other.notes)

    def _use_builtin(self, name: str) -> None:
        if data_id := BUILTIN[name].openml_id:
            openml_download.download(BUILTIN[name].label, data_id)
        self.settings.data = name

    def _use_own(self, data: Any, options: Options, choices: ColumnChoices) -> None:
        if isinstance(data, str) and not os.path.exists(os.path.expanduser(data)):
            checks.choice("data, if it is no file that exists,", data, BUILTIN)
        parsed = _read(data, options)
        own = OwnTable.choose(parsed, choices)
        self.settings.param.update(own=own, data=OWN)
        _tell(parsed.label, own.notes)

    def result(self, view: str | None = None) -> pd.DataFrame:
        """The numbers of all of a view's plots, computed now, with no page.

        Parameters
        ----------
        view : str, optional
            The default is the open view.

        Returns
        -------
        DataFrame
            A row for each point. `plot`, `method` and `variant` name its line, and `x` and `y` are
            as on the plot's axes. `low` and `high` bound a band, `value` is a colour or a weight,
            and `step` is the frame of an animation.

        Examples
        --------
        >>> import qmcviz
        >>> table = qmcviz.explore("wine", s=64, trials=3).result("gram")
        >>> errors = table.query("plot == 'frobenius' and x == 64").set_index("method").y
        >>> bool(errors["sobol"] < errors["mc"])
        True
        """
        return exploring.pinned(self.settings, self._name_of(view), detail=True).result().table()

    def plot(self, view: str | None = None) -> "holoviews.Layout":
        """A view's plots as HoloViews objects, computed now, with no page and no server.

        They are styled as on the page, for Bokeh and for Matplotlib, and can be combined, restyled
        and saved like any others. So `hv.save(plots, "figure.pdf", backend="matplotlib")` needs no
        browser. They hold the pins, and any sweep comes first. The setting `detail`
        adds the further plots.

        Parameters
        ----------
        view : str, optional
            The default is the open view.

        Returns
        -------
        holoviews.Layout
            An `Overlay` for each plot, with the view's answer as its title.

        Examples
        --------
        >>> import holoviews as hv
        >>> import qmcviz
        >>> sobol, monte_carlo = qmcviz.explore(s=64).plot("points")
        >>> both = (sobol * monte_carlo).opts(title="Both at once")
        >>> hv.save(both, "points.html", resources="inline")
        """
        from .plotting.holoviews_layout import layout  # HoloViews loads only once it is needed

        name = self._name_of(view)
        kind = VIEWS[name]
        more = kind.more_plots(self.settings) if self.settings.detail else []
        own = exploring.pinned(self.settings, name).result(), kind.main_plots(self.settings) + more
        swept = sweeping.chosen_result(self.settings, name)
        return layout((swept, sweep_plots(swept)), own) if swept else layout(own)

    def sweep(
        self, view: str | None = None, *, client: Any = None, **lists: Iterable[Any]
    ) -> pd.DataFrame:
        """The number that a view ends in, at every combination of some settings' values.

        The other settings are the explorer's own. A combination that cannot be computed has NaN,
        and a warning gives its cause.

        Parameters
        ----------
        view : str, optional
            "points", "kernel", "picture", "gram", "learn", "quantize", "mmd" or "predict". The
            default is the open view.
        client : dask.distributed.Client, optional
            A cluster to compute on. With none, a sweep may have up to 10,000 combinations.
        **lists : lists
            The values of each setting to sweep. With none, it is the sweep of the setting `over`.

        Returns
        -------
        DataFrame
            A row for each combination: the swept settings, the `value`, its band from `low` to
            `high`, the plain alternative's `baseline`, and whether the difference is `clear`. In
            Gram, the value is the relative Frobenius error at s, and the baseline Monte Carlo's.

        Examples
        --------
        >>> import qmcviz
        >>> table = qmcviz.explore("gaussian", s=64).sweep("gram", d=[2, 32], sigma=[0.25, 1])
        >>> table.query("clear")[["d", "sigma"]].values.tolist()
        [[2.0, 0.25], [2.0, 1.0]]
        """
        return sweeping.table(self.settings, self._name_of(view), lists, client)

    def publish(
        self, folder: str | os.PathLike[str], view: str | None = None, **lists: Iterable[Any]
    ) -> Path:
        """Write a site with working controls, which needs no server and no internet.

        Every combination of the lists is computed now, and the other settings are the explorer's
        own. An earlier site in the folder stays whole until the new one is, and no other file is
        touched. A site of your own table or photograph can reveal it.

        Parameters
        ----------
        folder : str or path
            Where to write `index.html` and its files. A path that ends in ".html" gives one file.
        view : str, optional
            The default is the open view.
        **lists : lists
            The values of each setting that gets a control. There may be 2,000 combinations.

        Returns
        -------
        Path
            The file to open.

        Examples
        --------
        >>> import qmcviz
        >>> explorer = qmcviz.explore("wine")
        >>> explorer.publish("site", "kernel", s=[16, 64], sequence=["sobol", "halton"]).name
        'index.html'
        """
        return publishing.publish_view(folder, self.settings, self._name_of(view), lists)

    def _name_of(self, view: str | None) -> str:
        if view is None:
            return self.settings.view
        checks.choice("view", view, VIEWS)
        return view

    def __panel__(self) -> pn.viewable.Viewable:
        return Cell(self.settings, alone=self._alone).layout

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        if not (pn.config.inline and "panel.models.katex" in sys.modules):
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
        defaults = {"address": "localhost", "compress_response": True}
        options = defaults | {"show": options.pop("open", True)} | options
        pages = dict.fromkeys(["/", "/app"], lambda: self._window(Settings(**values)))
        return pn.serve(pages, port, *args, title=title, **options)

    def _window(self, settings: Settings) -> pn.viewable.Viewable:
        pn.extension("katex")
        serve_in_order()
        let_visitors_leave_quietly()
        values, problems = link.read(pn.state.session_args, **settings.uploads())
        settings.has_named_data |= link.names_data(values)
        values = link.with_implied(values, has_table=settings.own is not None)
        if self._alone:
            values.pop("view", None)
        settings.param.update(values)
        return Page(settings, alone=self._alone).in_window(problems)


def _is_picture_file(picture: Any) -> bool:
    """As opposed to the name of a built-in picture, which may be misspelt."""
    if isinstance(picture, str):
        return picture not in SAMPLES and os.path.isfile(os.path.expanduser(picture))
    return picture is not None


def _read_photo(file: Any) -> Picture:
    name = os.path.basename(file) if isinstance(file, str | os.PathLike) else ""
    return read_picture(raw_bytes(file), name)


def _choices(
    columns: Iterable[Any] | None, target: Any, roles: Mapping[Any, str] | None
) -> ColumnChoices:
    columns = [columns] if isinstance(columns, str) else columns
    names = None if columns is None else tuple(map(str, columns))
    choices = ColumnChoices(names, None if target is None else str(target))
    for name, role in checks.roles(roles, ROLES).items():
        choices = choices.with_role(name, role)
    return choices


def _read(table: Any, options: Options) -> Parsed:
    source = raw_bytes(table) if hasattr(table, "read") else table  # a file can be read only once
    return Parsed.read(source, Reading(options))


def _tell(subject: str, notes: list[str]) -> None:
    """Say what was guessed: in a notebook as plain output, and elsewhere beside a program's own."""
    lines = "".join(f"\n  {note}" for note in notes)
    print(f"{subject}:{lines}", file=sys.stdout if in_notebook() else sys.stderr)
