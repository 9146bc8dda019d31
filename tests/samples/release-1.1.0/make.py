"""make.py DVMT: makes this folder's samples from environment.yaml and the checkout, with that program.

It is the record of how they were made. Once the release is out, they must not be made again.
"""
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
CHECKOUT = HERE.parents[2]
PROGRAM = Path(sys.argv[1]).resolve()


def dvmt(*words: str) -> str:
    return subprocess.check_output([PROGRAM, *words], cwd=HERE, text=True)


for name in "run", "expected", "include", "plugin":
    shutil.rmtree(HERE / name, ignore_errors=True)
shutil.copytree(CHECKOUT / "include", HERE / "include")
(HERE / "plugin").mkdir()
for name in "plugin/gossip.cpp", "python/gossip.py", "python/shortcut.py":
    shutil.copy(CHECKOUT / "examples" / name, HERE / "plugin")

dvmt("run", "environment.yaml", "--compress", "-o", "run")
expected = HERE / "expected"
expected.mkdir()
subprocess.run(["zstd", "-qd", HERE / "run/trace.jsonl.zst", "-o", expected / "trace.jsonl"], check=True)
for name, words in {
    "resolved.yaml": "validate environment.yaml --resolved",
    "answer.csv": "answer run",
    "pictures.csv": "answer run --live",
    "shown.txt": "trace show run",
}.items():
    (expected / name).write_text(dvmt(*words.split()))

page = expected / "page.html"
dvmt("report", "run", "-o", str(page))
[data] = re.findall(r'<script id="data"[^>]*>([^<]*)', page.read_text())
(expected / "map.json").write_text(json.dumps(json.loads(data)["world"]) + "\n")
page.unlink()
