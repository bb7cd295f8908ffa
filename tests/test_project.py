"""The docs' examples run, and the project's files agree with each other."""

import ast
import json
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from lowest_versions import pinned

import qmcviz
from qmcviz.compute.kernels import KERNELS
from qmcviz.compute.learning import LEARNERS
from qmcviz.compute.quantizers import QUANTIZERS
from qmcviz.compute.sequences import SEQUENCES
from qmcviz.dashboard.state import link
from qmcviz.dashboard.state.settings import Settings
from qmcviz.dashboard.views import VIEWS
from qmcviz.data.builtin import BUILTIN

ROOT = Path(__file__).parent.parent
PAGES = {
    path: path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
OPTIONAL = {"dask", "skl2onnx"}  # each is imported only by a feature that needs it


@pytest.mark.usefixtures("own_sequences")
@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
def test_a_pages_examples_run_and_its_links_lead_somewhere(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(re.findall(r"```python\n(.*?)```", PAGES[path], re.DOTALL)), {})
    prose = re.sub(r"```.*?```", "", PAGES[path], flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        linked = (path.parent / target).resolve() if target else path
        assert linked.exists(), target
        assert not anchor or anchor in anchors(PAGES[linked]), anchor


def test_each_link_to_the_page_holds_only_good_settings():
    queries = re.findall(r"\]\(http://localhost:5006/app(\?[^)]*)\)", "".join(PAGES.values()))
    assert len(queries) > 10
    assert [problem for text in queries for problem in link.read(link.arguments_of(text))[1]] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.lower(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


def test_each_view_has_its_picture_in_the_manual():
    assert [
        name for name in VIEWS if f"pictures/{name}.png" not in PAGES[ROOT / "docs/views.md"]
    ] == []


def test_the_docs_name_everything_public():
    plots = [plot.name.removesuffix("_mc") for view in VIEWS.values() for plot in view.plots]
    expected = {
        "views": [*Settings.declared(), *VIEWS, *plots],
        "library": [*qmcviz.__all__, *KERNELS, *SEQUENCES, *LEARNERS, *QUANTIZERS],
        "formats": BUILTIN,
    }
    for page, names in expected.items():
        assert [
            name for name in names if f"`{name}`" not in PAGES[ROOT / "docs" / f"{page}.md"]
        ] == []


def test_every_import_is_a_declared_dependency_and_conda_agrees():
    nodes = [
        node
        for path in ROOT.glob("qmcviz/**/*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
    ]
    modules = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    modules |= {
        node.module for node in nodes if isinstance(node, ast.ImportFrom) and not node.level
    }
    packages = {module.split(".")[0] for module in modules} - sys.stdlib_module_names - OPTIONAL
    packages.remove("qmcviz")
    owners = packages_distributions()
    needed = {owners[package][0].lower().replace("_", "-") for package in packages}
    assert needed == {requirement.split(">=")[0] for requirement in PROJECT["dependencies"]}
    environment = (ROOT / "environment.yml").read_text()
    from_conda = set(re.findall(r"^  - (\S+>=\S+)$", environment, re.MULTILINE))
    assert from_conda == {f"python{PROJECT['requires-python']}", *PROJECT["dependencies"]}
    assert "- -e .[test]" in environment


@pytest.mark.parametrize(
    ("requirement", "pin"),
    [
        ("numpy>=2.0.0", "numpy==2.0.0"),
        ("bokeh>=3.9.0,<4", "bokeh==3.9.0"),
        ("dask[array,dataframe]>=2025.1.0", "dask==2025.1.0"),
    ],
)
def test_the_oldest_version_is_pinned_without_its_cap_and_extras(requirement, pin):
    assert pinned(requirement) == pin


def test_the_javascript_tools_have_exact_versions():
    tools = json.loads((ROOT / "package.json").read_text())["devDependencies"]
    assert [name for name in tools if not re.fullmatch(r"\d+\.\d+\.\d+", tools[name])] == []
