"""Real Ray: embedded, and as a cluster of several nodes with faults injected into its workers."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import polars as pl
import psutil
import pytest
from commands import FLOWRAY, ROOT, block, cli, easy_blocks, hard_edges, start, wait_for, write

import flowray
from flowray._batch.executors.cluster import OFFLINE
from flowray._datasets.generate import Recipe, flow_of, planted

pytestmark = pytest.mark.xdist_group("ray")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def test_the_installed_command_runs_on_embedded_ray():
    write("a.graph", *easy_blocks(3000), block("hard", hard_edges()))
    write("b.min", "p min 2 2\nn 1 2\nn 2 -2\na 1 2 0 2 1\na 1 2 0 2 1\n")
    cli(
        "run",
        "a.graph",
        "b.min",
        "-o",
        "out",
        "--engine",
        "ray",
        "--workers",
        2,
        "--time-limit",
        0.3,
    )
    results = pl.read_parquet("out/results.parquet")
    assert results["index"].to_list() == [*range(3001), 0]
    assert results["status"].to_list() == ["optimal"] * 3000 + ["feasible", "optimal"]
    assert pl.read_parquet("out/flows/*.parquet").height == 3
    cli("verify", "out")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_auto_moves_long_work_to_ray_on_loopback_and_leaves_no_process(number):
    write("a.graph", block("easy"), block("hard", hard_edges()))
    process = start("run", "a.graph", "-o", "out", "--time-limit", 600)
    try:
        driver = psutil.Process(process.pid)
        wait_for(lambda: any("Flowray" in child.name() for child in driver.children(True)))
        family = driver.children(recursive=True)
        sockets = [
            c
            for each in (driver, *family)
            if each.is_running()
            for c in each.net_connections("tcp")
        ]
        listening = {c.laddr.ip for c in sockets if c.status == psutil.CONN_LISTEN}
        assert listening
        assert listening <= {"127.0.0.1", "::1", "::ffff:127.0.0.1"}
    finally:
        (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
        process.communicate(timeout=120)
    assert process.returncode == 128 + number
    wait_for(
        lambda: (
            not any(each.is_running() and each.status() != psutil.STATUS_ZOMBIE for each in family)
        )
    )
    assert flowray.load("out")["status"].to_list() == ["optimal", "feasible"]


def test_a_cluster_that_is_not_there_is_one_line():
    words = (
        "run",
        write("a.graph", block("a")),
        "-o",
        "out",
        "--address",
        f"127.0.0.1:{free_port()}",
    )
    assert "could not reach the Ray cluster" in cli(*words, status=1).stderr


class Cluster:
    """A head without CPUs, and worker nodes with one each."""

    def __init__(self, notes):
        from ray import cluster_utils

        self.notes, self.dashboard = notes, free_port()
        self.ray = cluster_utils.Cluster()
        self.ray.add_node(num_cpus=0, include_dashboard=True, dashboard_port=self.dashboard)
        self.nodes = [self.add_node(), self.add_node()]

    def add_node(self, install=None):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("PYTHONPATH", str(Path(__file__).with_name("sabotage")))
            patch.setenv("SABOTAGE_NOTES", str(self.notes))
            patch.setenv("SABOTAGE_INSTALL", install or "")
            return self.ray.add_node(num_cpus=1)

    def start(self, *words):
        return start("run", "a.graph", "-o", "out", "--address", self.ray.address, *words)

    def visitors(self, name):
        """The workers that met the graph of this name."""
        note = self.notes / name
        return [int(pid) for pid in note.read_text().split()] if note.exists() else []

    def release(self):
        (self.notes / "go").touch()


@pytest.fixture(scope="module")
def running_cluster(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER", "0")
        patch.setenv("RAY_USAGE_STATS_ENABLED", "0")
        patch.setenv("RAY_AUTH_MODE", "token")
        patch.setenv("RAY_AUTH_TOKEN", os.urandom(16).hex())
        patch.setenv("RAY_health_check_period_ms", "500")
        patch.setenv("RAY_health_check_failure_threshold", "3")
        for name, value in OFFLINE.items():
            patch.setenv(name, value)
        cluster = Cluster(tmp_path_factory.mktemp("notes"))
        yield cluster
        cluster.ray.shutdown()


@pytest.fixture
def cluster(running_cluster):
    for note in running_cluster.notes.iterdir():
        note.unlink()
    return running_cluster


def finish(process, status=0):
    _, errors = process.communicate(timeout=200)
    assert process.returncode == status, errors
    return pl.read_parquet("out/results.parquet")


def undisturbed_sizes():
    return [flowray.decompose(network).size for network in flowray.read("a.graph")]


def test_a_killed_actors_work_is_done_again(cluster):
    write("a.graph", *easy_blocks(30), block("crash-once quick"), *easy_blocks(30, seed=1))
    assert finish(cluster.start())["size"].to_list() == undisturbed_sizes()
    assert len(set(cluster.visitors("crash-once quick"))) == 2


def test_a_graph_that_kills_its_worker_becomes_one_row(cluster):
    write("a.graph", *easy_blocks(2), block("crash quick"), block("crash deep", hard_edges()))
    results = finish(cluster.start(), status=3)
    assert results["status"].to_list() == ["optimal", "optimal", "error", "feasible"]
    assert results["message"][2:].str.contains("died 3 times").all()
    assert len(cluster.visitors("crash deep")) == 3
    cli("verify", "out")


def test_the_watchdog_kills_a_hung_solver_and_the_answer_stays(cluster):
    write("a.graph", *easy_blocks(5), block("hang deep", hard_edges()))
    results = finish(cluster.start("--time-limit", 0.5))
    assert results["status"].to_list() == ["optimal"] * 5 + ["feasible"]
    assert "overran" in results["message"][5]
    wait_for(lambda: not psutil.pid_exists(cluster.visitors("hang deep")[0]))
    cli("verify", "out")


def test_a_frozen_worker_is_killed_and_its_graph_is_tried_again(cluster):
    write("a.graph", block("freeze-once deep", hard_edges()))
    (row,) = finish(cluster.start("--time-limit", 0.5)).to_dicts()
    frozen, _second = cluster.visitors("freeze-once deep")
    assert (row["status"], row["time_limit"]) == ("feasible", 0.5)
    assert "overran" not in (row["message"] or "")
    wait_for(lambda: not psutil.pid_exists(frozen))


def test_the_next_run_tries_again_where_workers_failed(cluster):
    hard = block("crash deep", hard_edges()), block("hang deep", hard_edges(1))
    write("a.graph", block("crash quick"), block("starve quick"), *hard)
    assert finish(cluster.start("--time-limit", 0.5), status=3)["time_limit"].sum() == 0
    (cluster.notes / "mended").touch()
    results = finish(cluster.start("--time-limit", 0.5))
    assert results["status"].to_list() == ["optimal", "optimal", "feasible", "feasible"]
    assert results["time_limit"][2:].to_list() == [0.5, 0.5]
    assert not results["message"].str.contains("died|overran|MemoryError").any()


def test_an_idle_worker_races_and_a_killed_lead_still_makes_one_right_row(cluster):
    """This lead waits until a helper has closed the graph, and the first time it then dies."""
    edges = flow_of(next(planted(Recipe("transport", 51, 10, 0), 5, 1)))
    write("a.graph", block("crash-once deep when helped", edges))
    (row,) = finish(cluster.start("--time-limit", 100)).to_dicts()
    assert len(set(cluster.visitors("crash-once deep"))) == 2
    assert (row["status"], row["proof"], row["message"]) == ("optimal", "exact", None)
    assert [row["size"]] == undisturbed_sizes()
    assert row["found_by"] != "greedy"
    assert row["seconds"] < 90
    cli("verify", "out")


def test_one_graph_takes_one_cpu(cluster):
    write("a.graph", block("wait quick"))
    process = cluster.start()
    wait_for(lambda: cluster.visitors("wait quick"))
    time.sleep(2)  # for any other actor to start
    raylets = [node.all_processes["raylet"][0].process.pid for node in cluster.nodes]
    family = [child for pid in raylets for child in psutil.Process(pid).children(True)]
    actors = [child.pid for child in family if "Flowray" in child.name()]
    cluster.release()
    finish(process)
    assert actors == cluster.visitors("wait quick")


def test_a_connection_of_the_caller_is_used_and_left_open(cluster):
    write("a.graph", block("note quick"))
    program = (
        f"import flowray, ray; ray.init('{cluster.ray.address}');"
        "flowray.run('a.graph', 'out', engine='ray'); assert ray.is_initialized()"
    )
    subprocess.run([sys.executable, "-c", program], check=True, timeout=200)
    assert cluster.visitors("note quick")
    assert flowray.load("out")["status"].to_list() == ["optimal"]


def test_the_pool_follows_nodes_that_leave_and_join(cluster):
    write("a.graph", block("wait quick"), *easy_blocks(2500))
    process = cluster.start()
    wait_for(lambda: cluster.visitors("wait quick"))
    while cluster.nodes:
        cluster.ray.remove_node(cluster.nodes.pop(), allow_graceful=False)
    cluster.release()
    cluster.nodes += [cluster.add_node(), cluster.add_node()]
    assert finish(process)["size"].to_list() == undisturbed_sizes()
    assert len(set(cluster.visitors("wait quick"))) > 1


def test_a_killed_driver_resumes(cluster):
    write("a.graph", *easy_blocks(9000), block("wait quick"))
    process = cluster.start()
    wait_for(lambda: cluster.visitors("wait quick") and list(Path("out/parts").glob("*")))
    # A slow shard stores blank rows for the graphs that it hands back.
    saved = flowray.load("out").filter(pl.col("status") == "optimal")
    assert saved.height
    process.kill()
    process.communicate()
    cluster.release()
    results = finish(cluster.start())
    assert results["size"].to_list() == undisturbed_sizes()
    assert results.filter(pl.col("index").is_in(saved["index"].to_list())).equals(saved)


def test_an_idle_actor_is_let_go_while_the_run_goes_on(cluster):
    write("a.graph", block("note deep", hard_edges()), block("wait deep", hard_edges(1)))
    process = cluster.start("--time-limit", 600, "--method", "greedy")
    wait_for(lambda: cluster.visitors("note deep") and cluster.visitors("wait deep"))
    workers = {*cluster.visitors("note deep"), *cluster.visitors("wait deep")}
    raylets = [
        psutil.Process(node.all_processes["raylet"][0].process.pid) for node in cluster.nodes
    ]

    def actors():
        return [c for each in raylets for c in each.children(True) if "Flowray" in c.name()]

    wait_for(lambda: len(actors()) == 2)
    wait_for(lambda: len(actors()) == 1)
    assert actors()[0].pid in workers
    cluster.release()
    assert finish(process).height == 2


@pytest.mark.parametrize(("install", "cause"), [("missing", "is missing"), ("old", "is 0.0.1+")])
def test_a_node_without_this_flowray_is_named(cluster, install, cause):
    write("a.graph", *(block("wait deep", hard_edges(seed)) for seed in range(3)))  # one per node
    node = cluster.add_node(install)
    try:
        process = cluster.start()
        _, errors = process.communicate(timeout=200)
    finally:
        cluster.ray.remove_node(node)
    assert process.returncode == 1
    assert f"flowray on the node {socket.gethostname()} {cause}" in errors


def test_the_cluster_job_runs_through_ray_job_submit(cluster):
    for folder in ("jobs", "datasets"):
        shutil.copytree(ROOT / folder, folder)
    submit = [Path(sys.executable).with_name("ray"), "job", "submit"]
    address = ["--address", f"http://127.0.0.1:{cluster.dashboard}", "--"]
    command = [FLOWRAY, "run", "--job", Path("jobs/cluster.toml").resolve()]
    done = subprocess.run(
        [*submit, *address, *command], capture_output=True, text=True, timeout=200
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "joining Ray" in done.stdout
    assert set(flowray.load("out/cluster")["status"]) == {"optimal"}


def test_a_run_that_loses_the_head_publishes_and_says_why(cluster, monkeypatch):
    """The last test here, since it ends the cluster."""
    monkeypatch.setenv("RAY_gcs_rpc_server_reconnect_timeout_s", "3")
    write("a.graph", block("easy"), block("wait deep", hard_edges()))
    process = cluster.start("--quiet")
    wait_for(lambda: cluster.visitors("wait deep"))
    for name in ("gcs_server", "raylet"):
        cluster.ray.head_node.all_processes[name][0].process.kill()
    _, errors = process.communicate(timeout=200)
    assert process.returncode == 1
    (line,) = errors.splitlines()
    assert line.startswith(f"error: lost the Ray cluster at {cluster.ray.address}")
    assert pl.read_parquet("out/results.parquet")["status"].to_list() == ["optimal", "feasible"]
