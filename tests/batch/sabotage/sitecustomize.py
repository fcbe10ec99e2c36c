"""On a test cluster's PYTHONPATH: makes workers misbehave on graphs whose names ask for it.

Workers also fail if they open an input or a run folder, which a real cluster would not show them.
"""

import os
import signal
import sys
import time
from dataclasses import replace
from importlib import import_module
from pathlib import Path


def sabotage(notes):
    from flowray._batch import shards
    from flowray._decompose.solver import Solver
    from flowray._fit import solvers

    def act(name, moment):
        action, _, when = name.partition(" ")
        if when != moment or (notes / "mended").exists():
            return
        first_time = not (notes / name).exists()
        with (notes / name).open("a") as file:
            file.write(f"{os.getpid()}\n")
        if action == "crash" or (action == "crash-once" and first_time):
            os.kill(os.getpid(), signal.SIGKILL)
        if action == "freeze-once" and first_time:
            os.kill(os.getpid(), signal.SIGSTOP)
        if action == "starve":
            raise MemoryError
        while action == "hang" or (action == "wait" and not (notes / "go").exists()):
            time.sleep(0.05)

    class Saboteur(Solver):
        def __init__(self, network, options):
            super().__init__(network, options)
            self.name = network.name
            act(self.name, "quick")
            if self.name.endswith(" when helped"):
                self.plan = replace(self.plan, quick=[])

        def quick_pass(self, deadline):
            super().quick_pass(deadline)
            # A method without deep stages gets a deep pass only if its quick pass ran out of time.
            if self.name.endswith(" deep") and not self.plan.deep:
                time.sleep(0.1)

        def deep_pass(self, deadline):
            while self.name.endswith(" when helped") and not deadline.expired():
                time.sleep(0.05)
            act(self.name.removesuffix(" when helped"), "deep")
            return super().deep_pass(deadline)

    solvers.Solver = Saboteur
    # The kernels would settle the graphs that ask for a fault without ever making a Solver.
    shards.suits = lambda options: False


def forbid_the_drivers_files(event, arguments):
    if event == "open" and str(arguments[0]).endswith((".graph", ".parquet", "run.json")):
        raise PermissionError(f"a worker cannot see {arguments[0]}")


class WhenFlowrayIsLoaded:
    """Acts just before the worker module is imported."""

    def find_spec(self, name, path, target=None):
        if name == "flowray" and os.environ.get("SABOTAGE_INSTALL") == "missing":
            raise ModuleNotFoundError("No module named 'flowray'")
        if name == "flowray._batch.executors.cluster" and os.environ.get("SABOTAGE_INSTALL"):
            import_module("flowray._version").__version__ = "0.0.1"
        if name == "flowray._batch.worker":
            sabotage(Path(os.environ["SABOTAGE_NOTES"]))


if any("default_worker" in word for word in sys.orig_argv):
    sys.addaudithook(forbid_the_drivers_files)
    sys.meta_path.insert(0, WhenFlowrayIsLoaded())
