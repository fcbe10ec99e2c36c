import re
import shutil
import sys

import pytest
from commands import ROOT, block, cli, hard_edges, start, write

import flowray
from flowray._batch.executors.cluster import _require_way_in
from flowray._batch.store.folder import folder_at
from flowray._batch.store.lock import locked


@pytest.mark.parametrize("name", ["local", "nightly"])
def test_the_shipped_jobs_run_from_anywhere(name):
    for folder in ("jobs", "datasets"):
        shutil.copytree(ROOT / folder, f"project [1]/{folder}")
    cli("run", "--job", f"project [1]/jobs/{name}.toml", "--engine", "inline")
    assert set(flowray.load(f"project [1]/out/{name}")["status"]) == {"optimal"}


def test_flags_override_the_file():
    write("a.graph", block("a"))
    write("job.toml", 'inputs = "a.graph"\noutput = "out"\nweights = [1]\ntime-limit = 5\n')
    cli("run", "--job", "job.toml", "--weights", "1,2,4", "-o", "other")
    assert flowray.load("other")["weights"].to_list() == [[4, 2, 1]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time_limt = 5", "unknown setting 'time_limt'; did you mean 'time_limit'?"),
        ('time_limit = "long"', "must be a number"),
        ('method = "best"', "must be one of auto"),
        ("inputs = [1]", "list of paths"),
        ('[[rounds]]\nproblem = "walks"', "unknown setting 'problem'"),
        ("workers = ", "line 1"),
    ],
)
def test_a_bad_job_file_is_wrong_usage(text, cause):
    message = cli("run", "--job", write("job.toml", text + "\n"), status=2).stderr
    assert "job.toml" in message
    assert cause in message


def test_a_quiet_run_speaks_only_of_trouble():
    run = "run", write("a.graph", block("a")), "-o", "out", "--quiet"
    done = cli(*run)
    assert (done.stdout, done.stderr) == ("", "")
    write("a.graph", block("a"), block("bad", [("s", "a", 2), ("a", "t", 1)]))
    assert "invalid: " in cli(*run, status=3).stderr
    assert "invalid: " in cli(*run, "--must-finish", status=0).stderr


def test_a_run_that_must_finish_fails_if_it_stops_early():
    run = "run", write("a.graph", block("a", hard_edges())), "-o", "out", "--max-runtime", 0.01
    assert "stopped early" in cli(*run, "--quiet", status=0).stderr
    cli(*run, "--must-finish", status=4)


def test_a_run_can_wait_for_the_folder():
    run = "run", write("a.graph", block("a")), "-o", "out", "--wait"
    with locked(folder_at("out")):
        assert "in use by another run, which" in cli(*run, 1, status=1).stderr
        process = start(*run, 100)
        assert "waiting up to 100 s" in process.stderr.readline()
    assert "1 optimal" in process.communicate(timeout=100)[0]


def test_a_dashboards_address_gets_one_line_of_advice():
    run = "run", write("a.graph", block("a")), "-o", "out", "--quiet"
    (line,) = cli(*run, "--address", "http://127.0.0.1:8265", status=1).stderr.splitlines()
    assert "use --address ray://127.0.0.1:10001, or ray job submit" in line


def test_a_client_address_names_the_extra_that_it_needs(monkeypatch):
    monkeypatch.setitem(sys.modules, "grpc", None)
    with pytest.raises(flowray.FlowrayError, match=r"flowray\[cluster\]"):
        _require_way_in("ray://127.0.0.1:10001")


def test_the_kuberay_job_names_the_ray_of_its_image():
    version = re.search(r"(?m)^ray==(.*)", (ROOT / "constraints.txt").read_text())[1]
    assert f'rayVersion: "{version}"' in (ROOT / "jobs/kuberay.yaml").read_text()
