"""One graph's store, and the runs of findable that the experiments make on it."""

import json
import math
import shutil
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Self


class Failure(Exception):
    """Something that the user can put right."""


def setting(usual: object, meaning: str) -> Any:
    return field(default=usual, metadata={"help": meaning})


@dataclass(frozen=True)
class Settings:
    """Each field is also an option of the command."""

    steps: int = setting(10, "T, where it does not vary")
    link_weight: float = setting(10.0, "the weight of a link, except in nrmse, where it is 1")
    walks: Sequence[int] = setting((10, 30, 100), "the values of R; the largest picks sources")
    depths: Sequence[int] = setting((0, 1, 2, 4), "the values of D; 0 is plain walks")
    lengths: Sequence[int] = setting((5, 10, 20), "the values of T in nrmse, at the smallest R")
    repeats: int = setting(5, "the seeds behind each error, and behind the random baseline")
    sample: int = setting(100, "the nodes that the oracle is asked about")
    sizes: Sequence[int] = setting((10, 25, 50, 100, 150, 200), "the values of k")
    percents: Sequence[float] = setting((0.1, 0.2, 0.3), "the sensors, in percent of the nodes")
    count: int = setting(100_000, "the cascades of each model")

    def __post_init__(self) -> None:
        for name in (each.name for each in fields(self)):
            given = getattr(self, name)
            for value in given if isinstance(given, Sequence) else [given]:
                if not (0 < value < math.inf or (name, value) == ("depths", 0)):
                    raise Failure(f"--{name.replace('_', '-')} is {value}; give a positive number")
        if max(self.depths) >= min(self.steps, *self.lengths):
            raise Failure("a depth of T steps or more is exact; keep --depths below --steps and --lengths")


@dataclass(frozen=True)
class Programs:
    findable: str
    oracle: str
    memory: str | None

    @classmethod
    def find(cls, folder: Path, memory: str | None) -> Self:
        findable = shutil.which("findable", path=folder)
        oracle = shutil.which("oracle_call", path=folder / "examples")
        if findable is None or oracle is None:
            command = "cargo build --release --bin findable --example oracle_call"
            raise Failure(f"{folder} lacks findable or examples/oracle_call; run `{command}`")
        return cls(findable, oracle, memory)


def output_of(command: Sequence[object], given: str = "") -> str:
    words = [str(word) for word in command]
    done = subprocess.run(words, input=given, capture_output=True, encoding="utf-8", check=False)
    if done.returncode != 0:
        raise Failure(
            done.stderr.strip().removeprefix("error: ") or f"{words[0]} ended with {done.returncode}"
        )
    return done.stdout


def estimator_name(depth: int) -> str:
    return f"refine, D = {depth}" if depth else "walk"


class Lab:
    def __init__(self, graph: Path, flags: list[str], programs: Programs, settings: Settings, scratch: Path):
        self.programs, self.settings, self.scratch = programs, settings, scratch.resolve()
        self.picked: dict[tuple[object, ...], list[str]] = {}
        self.store = graph.resolve()
        if not (graph / "manifest.json").is_file():
            self.output("build", *flags, "-o", self.scratch / "store")
            self.store = self.scratch / "store"
        self.nodes: int = json.loads(output_of([programs.findable, "info", self.store, "--format=json"]))[
            "nodes"
        ]

    def output(self, command: str, *flags: object, **options: object) -> str:
        """Runs a command on the graph. Each option becomes a long flag."""
        options |= {"memory": self.programs.memory}
        named = [
            f"--{name.replace('_', '-')}={value}" for name, value in options.items() if value is not None
        ]
        return output_of([self.programs.findable, command, self.store, "--quiet", *flags, *named])

    def run(self, command: str, *flags: object, **options: object) -> Any:
        return json.loads(self.output(command, *flags, format="json", **options))

    def picks(
        self, method: str, k: int, objective: str = "ap", seed: int = 1, **problem: object
    ) -> list[str]:
        """The picks in order: a prefix answers for a smaller k. `refine` has the paper's D = 2."""
        key = (method, objective, k, seed, *problem.items())
        if key not in self.picked:
            options = self.problem() | problem | {"method": method, "objective": objective, "seed": seed}
            if method == "refine":
                options |= {"walks": max(self.settings.walks), "depth": 2}
            answer = self.run("optimize", "-k", k, **options)
            self.picked[key] = [source["node"] for source in answer["sources"]]
        return self.picked[key]

    def ask_oracle(self, questions: Sequence[dict[str, object]]) -> list[Any]:
        """Each answer has `gains` and `seconds`. All come from one process."""
        command = [self.programs.oracle, self.store, *filter(None, [self.programs.memory])]
        lines = "".join(json.dumps(self.problem() | question) + "\n" for question in questions)
        return [json.loads(line) for line in output_of(command, lines).splitlines()]

    def problem(self) -> dict[str, object]:
        return {"steps": self.settings.steps, "link_weight": self.settings.link_weight}

    def node_list(self, name: str, nodes: Sequence[str]) -> Path:
        """A file for `--sources`, in JSON, which keeps any label exact."""
        path = self.scratch / f"{name}.json"
        path.write_text(json.dumps(nodes), encoding="utf-8")
        return path
