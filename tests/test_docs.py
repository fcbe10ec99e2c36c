"""Runs the examples of the manual: `console` blocks as commands, and `pycon` blocks as doctests."""

import doctest
import inspect
import re
import shlex
import shutil
from dataclasses import fields

import pytest
from commands import ROOT, cli

import flowray
from flowray._batch.settings import Settings

PAGES = [ROOT / "README.md", ROOT / "datasets/README.md", *sorted((ROOT / "docs").glob("*.md"))]


def run_doctest(text, name, names):
    test = doctest.DocTestParser().get_doctest(text, names, name, None, 0)
    assert (
        not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, clear_globs=False).failed
    )
    return test.globs


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_a_page_is_true_and_its_links_lead_somewhere(page):
    for folder in ("datasets", "jobs"):
        shutil.copytree(ROOT / folder, folder)
    text, names = page.read_text(), {}
    for kind, example in re.findall(r"```(console|pycon)\n(.*?)```", text, re.DOTALL):
        if kind == "pycon":
            names = run_doctest(example, page.name, names)
        for command, shown in re.findall(
            r"^\$ flowray (.*)\n((?:[^$].*\n)*)", example, re.MULTILINE
        ):
            printed = cli(*shlex.split(command)).stdout
            assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [title.lower().replace(" ", "-") for title in titles]


@pytest.mark.parametrize("function", [flowray.decompose, flowray.optimal_flows])
def test_docstring_examples(function):
    run_doctest(function.__doc__, function.__name__, dict(vars(flowray)))


def test_help_describes_every_keyword():
    functions = [getattr(flowray, name) for name in flowray.__all__]
    for function in filter(inspect.isfunction, functions):
        for name in inspect.signature(function).parameters.keys() - {
            "location",
            "inputs",
            "output",
        }:
            assert re.search(rf"`{name}`|\b{name}[:,]", function.__doc__), (function, name)
    described = flowray.run.__doc__ + flowray.read.__doc__ + flowray.decompose.__doc__
    for setting in fields(Settings):
        assert re.search(rf"\b{setting.name}[:,]", described), setting.name
