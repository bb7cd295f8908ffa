import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

pytestmark = pytest.mark.slow

LESSONS = sorted((Path(__file__).parent.parent / "notebooks").glob("*.ipynb"))


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_runs_embeds_a_view_and_uses_only_the_public_interface(path, tmp_path):
    lesson = nbformat.read(path, as_version=4)
    code = [cell for cell in lesson.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in code)
    assert not re.search(
        r"qmcviz\.(compute|data|experiments|dashboard)|\._\w", "".join(c.source for c in code)
    )
    NotebookClient(lesson, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in code for output in cell.outputs]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert any(
        "<h2>" in str(output).replace("&lt;", "<").replace("&gt;", ">") for output in outputs
    )
