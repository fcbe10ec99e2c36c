"""Starting or joining Ray, and the actor that runs there."""

import gc
import hashlib
import ipaddress
import logging
import os
import pickle
import secrets
import socket
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from flowray._batch.executors.cores import cores
from flowray._network.errors import FlowrayError
from flowray._version import __version__

OFFLINE = {"http_proxy": "http://", "grpc_proxy": "", "no_proxy": "127.0.0.1,localhost"}
"""A starting Ray asks the metadata services of three clouds where it runs, even with its usage
statistics off. A proxy without a host makes those requests fail before they are sent."""

RESUMES = "; what is finished is saved, and the same command resumes"
_NODE_START = 10.0  # seconds that a node on this machine gets to appear


class RayLostError(FlowrayError):
    """Ray was there, and is gone."""

    @classmethod
    def at(cls, address: str | None, reason: str) -> "RayLostError":
        place = f"the Ray cluster at {address}" if address else "the embedded Ray"
        return cls(f"lost {place}: {reason}{RESUMES}")


def build_id() -> str:
    """The version with a digest of the source, as two checkouts can share a version."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[2].rglob("*.py")):
        digest.update(path.read_bytes())
    return f"{__version__}+{digest.hexdigest()[:8]}"


@contextmanager
def connection(address: str | None, workers: int | None, folder: str) -> Iterator[Any]:
    """The `ray` module, connected. It changes the environment, so it needs a process of its own."""
    os.environ.setdefault("RAY_ENABLE_UV_RUN_RUNTIME_ENV", "0")
    os.environ.setdefault("RAY_USAGE_STATS_ENABLED", "0")
    os.environ.setdefault("RAY_ACCEL_ENV_VAR_OVERRIDE_ON_ZERO", "0")
    if address not in (None, "auto", "local"):
        _require_way_in(str(address))
    try:
        options = _embedded(workers, folder) if address in (None, "local") else {}
        import ray

        ray.init(address or "local", logging_level=logging.ERROR, log_to_driver=False, **options)
    except Exception as error:
        reason = str(error).strip().partition("\n")[0]
        place = f"reach the Ray cluster at {address}" if address else "start Ray"
        raise FlowrayError(f"could not {place}: {reason}") from None
    try:
        yield ray
    finally:
        ray.shutdown(wait_for_processes=True)


def _embedded(workers: int | None, folder: str) -> dict[str, Any]:
    """The options for a Ray that listens on loopback, and writes only to `folder`."""
    os.environ.update(OFFLINE)
    os.environ["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"] = "0"  # read on import: loopback only
    os.environ["RAY_AUTH_TOKEN"] = secrets.token_hex(32)  # or Ray writes one to the home folder
    os.environ.setdefault("RAY_AUTH_MODE", "token")
    import ray

    host = ray.util.get_node_ip_address()  # type: ignore[no-untyped-call]
    if not ipaddress.ip_address(host).is_loopback:
        raise FlowrayError(
            f"Ray {ray.__version__} would listen beyond loopback; "
            "install the Ray of flowray's constraints.txt, or use --engine inline"
        )
    cpus = workers or cores()
    return {
        "num_cpus": cpus,
        "include_dashboard": False,
        "object_store_memory": 2**28 + 2**24 * cpus,
        "_temp_dir": f"{folder}/r",  # an inner folder, since Ray opens it to everybody
    }


def _require_way_in(address: str) -> None:
    """Ray would keep trying for minutes, and then not say what to do."""
    scheme, _, place = address.rpartition("://")
    host, _, port = place.rpartition(":")
    if scheme in ("http", "https"):
        raise FlowrayError(
            f"{address} is a dashboard's address; use --address ray://{host or place}:10001, "
            f"or ray job submit --address {address} -- flowray run ..."
        )
    if scheme == "ray" and not find_spec("grpc"):
        raise FlowrayError(f"{address} needs Ray's client: pip install 'flowray[cluster]'")
    try:
        socket.create_connection((host.strip("[]"), int(port)), timeout=20).close()
    except (OSError, ValueError, OverflowError) as error:
        reason = error if isinstance(error, OSError) else "give it as HOST:PORT, or as auto"
        raise FlowrayError(f"could not reach the Ray cluster at {address}: {reason}") from None
    if not scheme and not _has_node():
        raise FlowrayError(
            f"this machine is no node of the Ray cluster at {address}; use --address "
            f"ray://{host}:10001, or ray job submit --address http://{host}:8265 -- flowray run ..."
        )


def _has_node() -> bool:
    """Whether a Ray node runs on this machine, by the test that Ray applies to a driver."""
    try:
        from ray._private.services import find_node_ids
    except ImportError:  # a Ray that differs gives its own verdict
        return True
    end = time.monotonic() + _NODE_START
    while not find_node_ids():  # type: ignore[no-untyped-call]
        if time.monotonic() > end:
            return False
        time.sleep(0.5)
    return True


def actor_class() -> type:
    """Defined here so that Ray ships it whole, and a node without flowray can say so."""

    class FlowrayWorker:
        def __init__(self) -> None:
            self.boards: dict[int, Any] = {}
            """By the number of the order. A letter can overtake its order, or come too late."""

        def hello(self) -> tuple[str, str, str]:
            """The node's id, its name, and its flowray."""
            import ray

            try:
                import networkx  # noqa: F401 - not on the first task's clock

                import flowray._batch.worker  # noqa: F401
                from flowray._batch.executors.cluster import build_id
                from flowray._network.workspace import GC_THRESHOLD

                gc.set_threshold(GC_THRESHOLD)
                build = build_id()
            except ImportError as error:
                build = f"missing ({error}, in {sys.executable})"
            return ray.get_runtime_context().get_node_id(), socket.gethostname(), build

        def begin(self, order: bytes, number: int) -> tuple[bytes, bool]:
            from flowray._batch.worker import work
            from flowray._network.deadline import Deadline

            task, settings = pickle.loads(order)
            for old in [each for each in list(self.boards) if each < number]:
                del self.boards[old]
            self.reports = work(task, settings, Deadline(float("inf")), self.board(number))
            return self.go_on()

        def go_on(self) -> tuple[bytes, bool]:
            """The next report, and whether it is the last."""
            report = next(self.reports)
            return pickle.dumps(report), report.last

        def tell(self, letter: bytes, number: int) -> None:
            """Runs on a thread of its own, while the task goes on."""
            self.board(number).hear(pickle.loads(letter))

        def board(self, number: int) -> Any:
            from flowray._decompose.racing.board import Board

            return self.boards.setdefault(number, Board())

    return FlowrayWorker
