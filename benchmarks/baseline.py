"""The other build of flowray that this one is compared with."""

import os
import subprocess
import sys
from functools import cache
from pathlib import Path

RELEASED = "1f44191"
_ROOT = Path(__file__).resolve().parent.parent


@cache
def baseline():
    """The program that FLOWRAY_BASELINE names, or else that of FLOWRAY_BASELINE_COMMIT."""
    if program := os.environ.get("FLOWRAY_BASELINE"):
        print(f"baseline: {program}")
        return str(Path(program).absolute()) if "/" in program else program
    name = os.environ.get("FLOWRAY_BASELINE_COMMIT") or RELEASED
    commit = _git("rev-parse", "--verify", f"{name}^{{commit}}").strip()
    print(f"baseline: commit {commit[:7]}", flush=True)
    return str(_installed(commit) / "bin/flowray")


def _installed(commit):
    """An environment with that commit and the versions that it pins. It is made once."""
    venv = _ROOT / "build/baselines" / commit
    if not (venv / "installed").exists():
        subprocess.run([sys.executable, "-m", "venv", "--clear", venv], check=True)
        pins = venv / "constraints.txt"
        pins.write_text(_git("show", f"{commit}:constraints.txt"))
        pip = [venv / "bin/python", "-m", "pip", "install", "-q", "--disable-pip-version-check"]
        subprocess.run([*pip, "-c", pins, f"git+{_ROOT.as_uri()}@{commit}"], check=True)
        (venv / "installed").touch()
    return venv


def _git(*words):
    return subprocess.check_output(["git", "-C", _ROOT, *words], text=True)
