#!/usr/bin/env python3
"""Downloads the paper's seven graphs from SNAP, the Stanford Network Analysis Project."""

import argparse
import gzip
import http.client
import shutil
import sys
import urllib.request
import zlib
from pathlib import Path

BASE_URL = "https://snap.stanford.edu/data"
GRAPHS = {
    "hepth": "cit-HepTh.txt.gz",
    "enron": "email-Enron.txt.gz",
    "gowalla": "loc-gowalla_edges.txt.gz",
    "dblp": "bigdata/communities/com-dblp.ungraph.txt.gz",
    "amazon": "bigdata/communities/com-amazon.ungraph.txt.gz",
    "youtube": "bigdata/communities/com-youtube.ungraph.txt.gz",
    "patents": "cit-Patents.txt.gz",
}
TIMEOUT_SECONDS = 60


def is_intact(path: Path) -> bool:
    """Whether the file is gzip with some content, and passes gzip's own checks of length and CRC."""
    try:
        with gzip.open(path) as file:
            return sum(len(block) for block in iter(lambda: file.read(1 << 20), b"")) > 0
    except (OSError, EOFError, zlib.error):
        return False


def download(url: str, path: Path) -> None:
    """Writes the file whole or not at all."""
    draft = path.with_name(f".{path.name}.part")
    try:
        with urllib.request.urlopen(url, timeout=TIMEOUT_SECONDS) as response, draft.open("wb") as file:
            shutil.copyfileobj(response, file)
        if not is_intact(draft):
            raise ValueError("what came is not a whole gzip file")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the files go; intact ones are kept")
    parser.add_argument("--graphs", nargs="+", choices=GRAPHS, default=list(GRAPHS), help="only these")
    parser.add_argument("--base-url", default=BASE_URL, help="a mirror's URL, or a folder (%(default)s)")
    arguments = parser.parse_args()
    base = arguments.base_url if "://" in arguments.base_url else Path(arguments.base_url).resolve().as_uri()
    status = 0
    for name in arguments.graphs:
        url, path = f"{base.rstrip('/')}/{GRAPHS[name]}", arguments.folder / Path(GRAPHS[name]).name
        if is_intact(path):
            print(f"{path}: already there", file=sys.stderr)
            continue
        try:
            arguments.folder.mkdir(parents=True, exist_ok=True)
            download(url, path)
            print(f"{path}: {path.stat().st_size:,} bytes", file=sys.stderr)
        except (OSError, ValueError, http.client.HTTPException) as error:
            print(f"error: {url}: {error}; run again, or name a mirror with --base-url", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
