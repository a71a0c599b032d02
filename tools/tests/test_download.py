"""The download script, against a local folder and a loopback server. It never contacts SNAP."""

import functools
import gzip
import http.server
import os
import subprocess
import sys
import tempfile
import threading
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[2] / "scripts" / "download_snap.py"
EDGES = gzip.compress(b"# A small graph\n1\t2\n2\t3\n")


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_: object, **__: object) -> None:
        pass


class DownloadTest(unittest.TestCase):
    def setUp(self) -> None:
        root = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.mirror, self.folder = root / "a mirror", root / "graphs"
        (self.mirror / "bigdata/communities").mkdir(parents=True)
        (self.mirror / "cit-HepTh.txt.gz").write_bytes(EDGES)
        (self.mirror / "bigdata/communities/com-dblp.ungraph.txt.gz").write_bytes(EDGES)

    def download(self, base: str, *graphs: str) -> subprocess.CompletedProcess[str]:
        command = [sys.executable, str(SCRIPT), str(self.folder), "--base-url", base, "--graphs", *graphs]
        environment = os.environ | {"no_proxy": "127.0.0.1"}
        return subprocess.run(command, capture_output=True, text=True, check=False, env=environment)

    def files(self) -> dict[str, bytes]:
        return {path.name: path.read_bytes() for path in self.folder.iterdir()}

    def test_only_whole_files_are_kept_from_a_server(self) -> None:
        (self.mirror / "email-Enron.txt.gz").write_bytes(EDGES[:-5])
        (self.mirror / "loc-gowalla_edges.txt.gz").write_text("<html>Moved</html>")
        handler = functools.partial(QuietHandler, directory=str(self.mirror))
        with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
            threading.Thread(target=server.serve_forever, daemon=True).start()
            base = f"http://127.0.0.1:{server.server_port}/"
            done = self.download(base, "enron", "gowalla", "patents", "hepth", "dblp")
            server.shutdown()
        self.assertEqual((done.returncode, done.stderr.count("error: ")), (1, 3), done.stderr)
        self.assertIn("404", done.stderr)
        self.assertEqual(self.files(), {"cit-HepTh.txt.gz": EDGES, "com-dblp.ungraph.txt.gz": EDGES})

    def test_a_second_run_fetches_only_what_is_damaged(self) -> None:
        self.assertEqual(self.download(str(self.mirror), "hepth", "dblp").returncode, 0)
        (self.mirror / "cit-HepTh.txt.gz").unlink()
        (self.folder / "com-dblp.ungraph.txt.gz").write_bytes(b"")
        self.assertEqual(self.download(str(self.mirror), "hepth", "dblp").returncode, 0)
        self.assertEqual(list(self.files().values()), [EDGES, EDGES])
