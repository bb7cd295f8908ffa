"""What a view is, apart from any page: its words, its plots, its controls and its presets."""

from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar

from qmcviz.experiments.framework.result import Result
from ..plotting.plot import Plot
from ..plotting.scene import scene
from ..state import exploring
from ..state.settings import Settings
from ..widgets.presets import Preset


class Description:
    label: ClassVar[str]
    question: ClassVar[str]
    caption: ClassVar[str]  # how to read the plots, and what to do with them
    caption_without_server: ClassVar[str] = ""  # if that asks for what only a server can do
    plots: ClassVar[tuple[Plot, ...]]  # all of them
    opens_on: ClassVar[tuple[str, ...]]  # at most three
    more: ClassVar[str] = "plots"  # what `detail` adds, if anything
    controls: ClassVar[tuple[str, ...]]  # those in sight, with any other core ones that act
    script: ClassVar[Path | None] = None  # how its plots respond, in the browser
    formula: ClassVar[tuple[tuple[str, str], ...]]  # a sentence, then its LaTeX
    presets: ClassVar[tuple[Preset, ...]]
    # The preset that a click on its tab starts from, if the default data hides its point.
    opening_preset: ClassVar[Preset | None] = None
    set_by_script: ClassVar[tuple[str, ...]] = ()  # the settings that it may change
    script_needs_server: ClassVar[bool] = True  # if it sets any; a site then leaves it out
    shows_itself: ClassVar[tuple[str, ...]] = ("detail",)  # settings with no control in the sidebar
    picks_target: ClassVar[bool] = False  # whether it has a menu for the target of a user's table
    omits_empty_plots: ClassVar[bool] = False  # of the further ones
    has_map: ClassVar[bool] = True  # whether there is a map of the data to take home
    can_pin: ClassVar[bool] = True  # whether its main plots have curves or points to keep
    plot_of_b: ClassVar[str] = ""  # if b acts only on a further plot

    @classmethod
    def presents_b(cls, settings: Settings) -> bool:
        """Whether a presentation has the control b, and needs a further plot to show it at work."""
        return bool(cls.plot_of_b) and settings.present and "b" in settings.controls

    @classmethod
    def main_plots(cls, settings: Settings) -> list[Plot]:
        by_name = {plot.name: plot for plot in cls.plots}
        main = [by_name[name] for name in cls.opens_on]
        if settings.detail and cls.presents_b(settings):
            return [replace(plot, columns=6) for plot in (main[0], by_name[cls.plot_of_b])]
        return main

    @classmethod
    def more_plots(cls, settings: Settings) -> list[Plot]:
        main = {plot.name for plot in cls.main_plots(settings)}
        return [
            replace(plot, columns=4, short=False) for plot in cls.plots if plot.name not in main
        ]

    @classmethod
    def opening_changes(cls, settings: Settings) -> dict[str, Any]:
        """What a click on its tab changes."""
        if cls.opening_preset is None or settings.has_chosen_data:
            return {}
        return cls.opening_preset.changes

    @classmethod
    def changes_implied_by(cls, settings: Settings, names: set[str]) -> dict[str, Any]:
        """What else must change, for a change of these settings to show."""
        return {}

    @classmethod
    def plots_on_show(cls, settings: Settings, result: Result) -> tuple[list[Plot], list[Plot]]:
        """The main plots, which a step of the tour may pick, and the further ones."""
        main = cls.main_plots(settings)
        step = settings.tour_step
        if step and step.plots:
            picked = [plot for plot in cls.plots if plot.name in step.plots]
            main = [replace(plot, columns=12 // len(picked), short=False) for plot in picked]
        more = cls.more_plots(settings) if settings.detail else []
        if result.series and result.progress == 1 and cls.omits_empty_plots:
            drawn = {series.plot for series in result.series}
            more = [plot for plot in more if plot.name in drawn]
        return main, more

    @classmethod
    def has_script_without_server(cls) -> bool:
        return not (cls.set_by_script and cls.script_needs_server)

    @classmethod
    def script_facts(cls, result: Result) -> dict[str, Any]:
        """What the view's script needs beside the plots."""
        return {}

    @classmethod
    def scene_of(
        cls, settings: Settings, result: Result, *, has_server: bool = True, **changes: Any
    ) -> str:
        """With no server it leaves out More plots, and all that its script would set."""
        step = settings.tour_step
        is_plain = not (step or settings.embed)
        has_script = has_server or cls.has_script_without_server()
        caption = cls.caption if has_script else cls.caption_without_server or cls.caption
        toggle = f"{'Fewer' if settings.detail else 'More'} {cls.more}" if cls.more else ""
        extras = {
            "facts": cls.script_facts(result) if result.series and has_script else {},
            "caption": caption if is_plain else "",
            "toggle": toggle if is_plain and has_server else "",
            "headline": result.headline.in_words() if result.headline and is_plain else "",
            "pins": exploring.pin_facts(
                settings, can_change=has_server and cls.can_pin and is_plain
            ),
            "isInDetail": settings.detail,
            "hasBar": has_script and (not step or step.has_bar),
            "isRoomy": bool(step and step.plots),
        }
        return scene(result, *cls.plots_on_show(settings, result), **extras | changes)
