import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx
import pytest

import findable

ROOT = Path(__file__).parents[2]
SHOP = ROOT / "examples" / "shop"


def start_python(*arguments: Any, **options: Any) -> subprocess.Popen[str]:
    """Another interpreter, which imports the same package."""
    environment = os.environ | {"PYTHONPATH": str(Path(findable.__file__).parents[1])}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.Popen(command, env=environment, text=True, **pipes, **options)


@pytest.fixture
def karate() -> nx.Graph:
    return nx.karate_club_graph()


@pytest.fixture
def command() -> Callable[..., tuple[int, str, str]]:
    def run(*arguments: Any) -> tuple[int, str, str]:
        process = start_python("-m", "findable", *arguments)
        output, errors = process.communicate(timeout=120)
        return process.returncode, output, errors

    return run
