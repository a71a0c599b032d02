"""Every experiment, in small, on the debug build."""

import csv
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug"
SMALL = "--walks 4 64 --depths 0 3 --lengths 5 10 --repeats 2 --sample 20 --sizes 3 10 --count 5000"


class ExperimentsTest(unittest.TestCase):
    def setUp(self) -> None:
        self.root = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.graphs = self.root / "graphs"
        self.graphs.mkdir()

    def run_tool(self, options: str, manifest: str = "") -> subprocess.CompletedProcess[str]:
        (self.root / "manifest.toml").write_text(manifest)
        command = [sys.executable, str(ROOT / "tools/run_experiments.py"), "graphs", "-o", "out"]
        command += ["--programs", str(PROGRAMS), "--manifest", "manifest.toml", *options.split()]
        return subprocess.run(command, cwd=self.root, capture_output=True, text=True, check=False)

    def figure(self, table: str, column: str, **where: object) -> float:
        with (self.root / "out" / f"{table}.csv").open() as file:
            (row,) = (
                row for row in csv.DictReader(file) if all(row[key] == str(where[key]) for key in where)
            )
        return float(row[column])

    def test_a_generated_graph_gets_every_table_and_plot(self) -> None:
        subprocess.run(
            [PROGRAMS / "findable", "generate", "--nodes=1000", "-qo", self.graphs / "g.tsv"], check=True
        )
        done = self.run_tool(SMALL)
        self.assertEqual(done.returncode, 0, done.stderr)
        plots = list((self.root / "out/g").glob("*.svg"))
        self.assertEqual((len(plots), len(list((self.root / "out/g").iterdir()))), (6, 12))
        self.assertTrue(all("refine" in svg or "D-HT" in svg for svg in map(text_of, plots)))

        def error(walks: int, depth: int) -> float:
            return self.figure("g/nrmse", "nrmse_p", varied="walks", nodes="all", walks=walks, depth=depth)

        self.assertAlmostEqual(error(4, 0) / error(64, 0), 4, delta=0.5)
        self.assertLess(error(4, 3), error(4, 0) / 2)
        few, many = (self.figure("g/oracle", "nrmse", objective="ht", walks=r, depth=0) for r in (4, 64))
        self.assertLess(many, few / 2)
        greedy, random = (self.figure("g/greedy", "ap", method=name, k=10) for name in ("dp", "random"))
        self.assertGreater(greedy, 2 * random)
        self.assertGreater(self.figure("g/overlap", "overlap", method="dp", k=10), 0.5)
        self.assertEqual(self.figure("g/cascades", "sensors", model="walk", method="D-AP", percent=0.3), 3)

    def test_flags_apply_to_their_graph_and_a_bad_graph_stops_no_other(self) -> None:
        star = "".join(f"=hub\t'leaf, {leaf}\n" for leaf in range(9))
        for name, text in [("bad.tsv", ""), ("in.tsv", star), ("out.tsv", star)]:
            (self.graphs / name).write_text(text)
        done = self.run_tool(SMALL, '["in.*"]\nflags = ["--reverse"]\n["out.*"]\nexperiments = ["cascades"]')
        self.assertEqual((done.returncode, done.stderr.count("error: ")), (1, 1), done.stderr)
        where = {"model": "walk", "method": "D-AP", "percent": 0.1}
        self.assertEqual(self.figure("in/cascades", "coverage", **where), 1)
        self.assertAlmostEqual(self.figure("out/cascades", "coverage", **where), 1 / 9, delta=0.02)
        self.assertFalse((self.root / "out/out/greedy.csv").exists())

    def test_bad_requests_are_refused_before_any_work(self) -> None:
        (self.graphs / "g.txt").write_text("a b\n")
        for options, manifest, words in [
            ("--repeats 0", "", "--repeats"),
            ("--depths 5", "", "--depths"),
            ("--graphs none", "", "no graph"),
            ("--programs .", "", "cargo build"),
            ("", '["*"]\nflags = "--reverse"', "list of strings"),
            ("", '["*"]\nexperiments = ["gredy"]', "gredy"),
        ]:
            done = self.run_tool(options, manifest)
            self.assertEqual(done.returncode, 2, done.stderr)
            self.assertIn(words, done.stderr)
        self.assertFalse((self.root / "out").exists())


def text_of(svg: Path) -> str:
    return "".join(ElementTree.parse(svg).getroot().itertext())
