"""The `qmcviz` command. It serves the dashboard, unless its first word names another task."""

import os
import sys

from .commands import predict, publish, serve

TASKS = {"predict": predict.main, "publish": publish.main}


def main(arguments: list[str] | None = None) -> None:
    words = sys.argv[1:] if arguments is None else arguments
    is_task = bool(words) and words[0] in TASKS
    names_a_table = is_task and os.path.isfile(words[0]) and not _has_operands(words[1:])
    if is_task and not names_a_table:
        TASKS[words[0]](words[1:])
    else:
        serve.main(words)


def _has_operands(words: list[str]) -> bool:
    return bool(words) and not words[0].startswith("-")


if __name__ == "__main__":
    main()
