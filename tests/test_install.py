"""flowray, installed away from the checkout. Its dependencies come from the tests' environment."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from commands import ROOT

import flowray
from flowray._network.compiled import is_compiled


def call(*words, **settings):
    done = subprocess.run([*map(str, words)], capture_output=True, text=True, **settings)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


@pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
def test_this_build_is_compiled():
    assert is_compiled()


def test_without_a_compiler_the_same_answers_come_with_a_notice():
    shutil.copytree(ROOT / "flowray", "source/flowray", ignore=shutil.ignore_patterns("*.so"))
    for name in ("pyproject.toml", "setup.py", "MANIFEST.in", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, "source")
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation"]
    call(*install, "--target", "site", "./source", env=os.environ | {"CC": "false"})
    installed = os.environ | {"PYTHONPATH": str(Path("site").resolve())}
    done = call("site/bin/flowray", "run", ROOT / "datasets", "-o", "out", env=installed)
    assert done.stderr.count("without a C compiler") == 1
    flowray.run(ROOT / "datasets", "compiled")
    assert flowray.load("out")["size"].equals(flowray.load("compiled")["size"])
    assert "salmon" in call("site/bin/flowray", "datasets", "list", env=installed).stdout
    checks = [ROOT / "tests/decompose/test_bounds.py", "-k", "search or groups or keeps_its"]
    call(sys.executable, "-m", "pytest", "-p", "no:cacheprovider", *checks, env=installed)


@pytest.mark.skipif(not (ROOT / ".git").exists() or not shutil.which("git"), reason="no checkout")
def test_the_sdist_takes_every_file_of_the_project(monkeypatch):
    from setuptools.command.egg_info import FileList

    monkeypatch.chdir(ROOT)
    taken = FileList()
    for line in Path("MANIFEST.in").read_text().splitlines():
        taken.process_template_line(line)
    tracked = call("git", "ls-files", "-z", ":!flowray/*.py", ":!.*").stdout.split("\0")[:-1]
    by_default = {"LICENSE", "MANIFEST.in", "README.md", "pyproject.toml", "setup.py"}
    assert set(tracked) - set(taken.files) == by_default
