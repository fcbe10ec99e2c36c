"""Starting or joining Ray, and the actor that runs there."""

import gc
import hashlib
import logging
import os
import signal
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from flowray._batch.executors.cores import cores
from flowray._network.errors import FlowrayError
from flowray._version import __version__

OFFLINE = {"http_proxy": "http://", "grpc_proxy": "", "no_proxy": "127.0.0.1,localhost"}
"""A starting Ray asks the metadata services of three clouds where it runs, even with its usage
statistics off. A proxy without a host makes those requests fail before they are sent."""


def build_id() -> str:
    """The version with a digest of the source, as two checkouts can share a version."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[2].rglob("*.py")):
        digest.update(path.read_bytes())
    return f"{__version__}+{digest.hexdigest()[:8]}"


@contextmanager
def connection(address: str | None, workers: int | None) -> Iterator[Any]:
    """The `ray` module, connected. A connection that the caller made is used and left open."""
    os.environ.setdefault("RAY_ENABLE_UV_RUN_RUNTIME_ENV", "0")
    os.environ.setdefault("RAY_USAGE_STATS_ENABLED", "0")
    os.environ.setdefault("RAY_ACCEL_ENV_VAR_OVERRIDE_ON_ZERO", "0")
    if address is None:
        os.environ["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"] = "0"  # read on import: loopback only
    elif address not in ("auto", "local"):
        _require_listener(address)
    import ray

    if ray.is_initialized():
        yield ray
        return
    try:
        _start(ray, address, workers)
        yield ray
    finally:
        ray.shutdown()


def _start(ray: Any, address: str | None, workers: int | None) -> None:
    on_sigterm = signal.getsignal(signal.SIGTERM)
    options: dict[str, Any] = {"logging_level": logging.ERROR, "log_to_driver": False}
    if address in (None, "local"):
        ray._private.ray_constants.ENABLE_RAY_CLUSTER = False  # in case Ray was imported earlier
        options |= {"num_cpus": workers or cores(), "include_dashboard": False}
        options["object_store_memory"] = 2**28 + 2**24 * options["num_cpus"]
        if len(os.environ.get("RAY_TMPDIR") or os.environ.get("TMPDIR", "")) > 30:
            options["_temp_dir"] = f"/tmp/ray-{os.getuid()}"  # a socket's path must be short
    try:
        with _environment(OFFLINE if address in (None, "local") else {}):
            ray.init(address=address or "local", **options)
    except Exception as error:
        reason = str(error).strip().partition("\n")[0]
        place = f"reach the Ray cluster at {address}" if address else "start Ray"
        raise FlowrayError(f"could not {place}: {reason}") from None
    finally:
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, on_sigterm)  # Ray puts in its own


@contextmanager
def _environment(values: dict[str, str]) -> Iterator[None]:
    before = {name: os.environ[name] for name in values if name in os.environ}
    os.environ.update(values)
    try:
        yield
    finally:
        for name in values:
            del os.environ[name]
        os.environ.update(before)


def _require_listener(address: str) -> None:
    """Ray would keep trying for minutes."""
    host, _, port = address.rpartition("://")[2].rpartition(":")
    try:
        socket.create_connection((host.strip("[]"), int(port)), timeout=20).close()
    except (OSError, ValueError, OverflowError) as error:
        reason = error if isinstance(error, OSError) else "give it as HOST:PORT, or as auto"
        raise FlowrayError(f"could not reach the Ray cluster at {address}: {reason}") from None


def actor_class() -> type:
    """Defined here so that Ray ships it whole, and a node without flowray can say so."""

    class FlowrayWorker:
        def hello(self) -> tuple[str, str, str]:
            """The node's id, its name, and its flowray."""
            import ray

            os.environ["POLARS_MAX_THREADS"] = "1"
            try:
                import polars  # noqa: F401 - not on the first task's clock

                from flowray._batch.executors.cluster import build_id
                from flowray._batch.worker import GC_THRESHOLD

                gc.set_threshold(GC_THRESHOLD)
                build = build_id()
            except ImportError as error:
                build = f"missing ({error}, in {sys.executable})"
            return ray.get_runtime_context().get_node_id(), socket.gethostname(), build

        def begin(self, task: Any, settings: Any) -> Any:
            from flowray._batch.worker import work
            from flowray._network.deadline import Deadline

            self.reports = work(task, settings, Deadline(float("inf")))
            return next(self.reports)

        def go_on(self) -> Any:
            return next(self.reports)

    return FlowrayWorker
