"""Speed and memory, each beside its peer in the same run."""

import sys
from collections.abc import Callable
from pathlib import Path

sys.path.append(str(Path(__file__).parent.parent / "scripts"))

from class_load import a_class
from common import main
from extremes import extreme_settings
from library_speed import encoding, growth, peers
from page_speed import first_start, interaction, plotting, sweeps

if __name__ == "__main__":
    sections: tuple[Callable[[], None], ...] = (
        peers,
        encoding,
        growth,
        interaction,
        sweeps,
        first_start,
        plotting,
    )
    sections += (a_class, extreme_settings)
    main(__doc__, {section.__name__: section for section in sections}, data=False)
