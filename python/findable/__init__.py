"""Picks the nodes that should link to a target so that short random walks find it.

A graph is a path, a `Store`, a data frame, a NetworkX graph, a SciPy sparse matrix, or the edges.
Keywords are named after the flags of the `findable` command.

>>> links = [("home", "blog"), ("home", "shop"), ("blog", "home"), ("shop", "home"), ("sale", "home")]
>>> optimize(links, target="sale", k=1, method="dp").sources[0].node
'home'
"""

from ._commands import audit, build, cascades, evaluate, optimize, plan
from ._errors import DamagedError, FindableError, InputError, UnknownNodeError
from ._native import VERSION
from ._records import (
    AuditedNode,
    Certificate,
    Change,
    Detection,
    NodeScore,
    PlannedLink,
    PlannedTarget,
    Score,
    Source,
    Stats,
)
from ._results import Audit, Cascades, Evaluation, Plan, Solution
from ._store import Store, StoreInfo

__version__ = VERSION

__all__ = [
    "Audit",
    "AuditedNode",
    "Cascades",
    "Certificate",
    "Change",
    "DamagedError",
    "Detection",
    "Evaluation",
    "FindableError",
    "InputError",
    "NodeScore",
    "Plan",
    "PlannedLink",
    "PlannedTarget",
    "Score",
    "Solution",
    "Source",
    "Stats",
    "Store",
    "StoreInfo",
    "UnknownNodeError",
    "audit",
    "build",
    "cascades",
    "evaluate",
    "optimize",
    "plan",
]
