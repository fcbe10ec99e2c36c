"""Exact minimum flow decomposition, for one graph or for millions.

Only the names below are public. Every module whose name starts with an underscore is private.
"""

from flowray._api.alternatives import minimum_decompositions
from flowray._api.batch import load, run
from flowray._api.costs import CostFlow, best_flows, optimal_flows
from flowray._api.decomposition import Decomposition, decompose
from flowray._api.reading import read
from flowray._batch.summary import RunSummary
from flowray._network.cost import CostNetwork
from flowray._network.errors import FlowrayError, InputError, SettingError
from flowray._network.flow import FlowNetwork
from flowray._version import __version__

__all__ = [
    "CostFlow",
    "CostNetwork",
    "Decomposition",
    "FlowNetwork",
    "FlowrayError",
    "InputError",
    "RunSummary",
    "SettingError",
    "__version__",
    "best_flows",
    "decompose",
    "load",
    "minimum_decompositions",
    "optimal_flows",
    "read",
    "run",
]
