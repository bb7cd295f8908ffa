"""Speed and memory, each beside its peer in the same run."""

import sys
from collections.abc import Callable
from pathlib import Path

sys.path.append(str(Path(__file__).parent.parent / "scripts"))

from claims import claims
from class_load import a_class, arrivals, many_visits
from common import main
from extremes import extreme_settings
from library_speed import encoding, growth, peers
from page_speed import first_start, first_visit, following_the_hand, interaction, sweeps
from reading_speed import reading, wide_tables
from site_speed import sites
from sweep_speed import control_sweeps, on_dask

if __name__ == "__main__":
    library = [peers, encoding, growth, reading, control_sweeps, on_dask]
    page = [interaction, following_the_hand, sweeps, first_visit, first_start, claims, sites]
    server = [arrivals, a_class, many_visits, extreme_settings, wide_tables]
    sections: list[Callable[[], None]] = [*library, *page, *server]
    main(__doc__, {section.__name__: section for section in sections}, data=False)
