import re

import nbformat
import pytest
from run_lessons import LESSONS, UNSTORED, executed, tags

every_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)


def pictures(cells):
    return [sum("image/png" in output.get("data", ()) for output in c.outputs) for c in cells]


def code_cells(lesson):
    return [cell for cell in lesson.cells if cell.cell_type == "code"]


@every_lesson
def test_a_lesson_can_be_read_unrun_and_each_exercise_has_a_checked_solution(path):
    lesson = nbformat.read(path, as_version=4)
    code = code_cells(lesson)
    text = "\n".join(cell.source for cell in lesson.cells if cell.cell_type == "markdown")
    solutions = [cell.source for cell in code if "solution" in tags(cell)]
    assert len(text.split()) >= 800
    assert len(re.findall(r"^\*\*\d\.\*\*", text, re.MULTILINE)) == len(solutions) >= 3
    assert all("assert " in solution for solution in solutions)
    assert sum(pictures(code)) >= 1
    (live,) = (cell.source for cell in code if "live" in tags(cell))
    assert "explorer = qmcviz.explore(" in live
    assert not any(cell.outputs for cell in code if tags(cell) & UNSTORED)
    private = r"qmcviz\.(compute|data|experiments|dashboard)|\._\w"
    assert not re.search(private, "".join(cell.source for cell in code))


@every_lesson
def test_a_lesson_ends_with_two_to_four_references(path):
    last = nbformat.read(path, as_version=4).cells[-1]
    assert last.cell_type == "markdown"
    heading, *references = last.source.split("\n- ")
    assert heading.strip() == "## Further reading"
    assert 2 <= len(references) <= 4
    assert all(re.search(r"\(\d{4}\)", reference) for reference in references)


@pytest.mark.slow
@every_lesson
@pytest.mark.xdist_group("large")
def test_a_lesson_runs_with_its_solutions_and_embeds_a_view(path):
    code = code_cells(executed(path))
    outputs = [output for cell in code for output in cell.outputs]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert pictures(code) == pictures(code_cells(nbformat.read(path, as_version=4)))
    (live,) = (cell for cell in code if "live" in tags(cell))
    assert "<h2>" in str(live.outputs).replace("&lt;", "<").replace("&gt;", ">")
