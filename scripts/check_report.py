"""Opens reports in Chromium with no network, on a wide and a narrow screen, and prints them.

    scripts/fesolve python scripts/check_report.py FOLDER ...

It fails if a script raises an error, a plot is not drawn, the page is wider than the screen, or the
3D view does not move. Beside each report it leaves report.pdf, to be looked at.
"""

import html
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

LONGEST_WAIT = 60  # s
WIDTHS = (1000, 380)  # pixels
# A frame has a width of its own, whereas a window cannot be as narrow as a telephone.
HOST = """<iframe src="probed.html" style="width: {width}px; height: 800px; border: 0"></iframe>
<pre id="found"></pre>
<script>onmessage = (event) => {{ found.textContent = JSON.stringify(event.data); }};</script>"""
CATCH_ERRORS = (
    "<script>const errors = []; onerror = (message) => { errors.push(message); };</script>"
)
PROBE = """<script>
onload = async () => {
  const pause = () => new Promise((done) => setTimeout(done, 400));
  await pause();
  const viewer = document.getElementById("viewer");
  const place = () => viewer && String(viewer.data[0].z.slice(0, 5000)) + viewer.data[0].y.slice(-5000);
  const before = place();
  document.getElementById("viewer-play")?.click();
  await pause();
  const after = place();
  document.getElementById("viewer-play")?.click();
  const page = document.documentElement;
  parent.postMessage({
    errors,
    undrawn: [...document.querySelectorAll(".plot")].filter((plot) => !plot.querySelector("svg")).length,
    overflow: Math.max(0, page.scrollWidth - page.clientWidth),
    stands_still: Boolean(viewer) && before === after,
  }, "*");
};
</script>"""


def chromium(scratch, *arguments):
    program = shutil.which("chromium") or shutil.which("chromium-browser") or "google-chrome"
    options = [
        "--headless",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--enable-unsafe-swiftshader",
        f"--user-data-dir={scratch / 'profile'}",
    ]
    if os.geteuid() == 0:
        options.append("--no-sandbox")  # without which it refuses to start as root
    command = [program, *options, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True, timeout=LONGEST_WAIT)
    return done.stdout


def faults(report, scratch):
    """What is wrong with one report, at each width."""
    page = report.read_text(encoding="utf-8").replace("<head>", "<head>" + CATCH_ERRORS, 1)
    (scratch / "probed.html").write_text(page + PROBE, encoding="utf-8")
    found = []
    for width in WIDTHS:
        (scratch / "host.html").write_text(HOST.format(width=width))
        host = (scratch / "host.html").as_uri()
        shown = chromium(scratch, "--virtual-time-budget=5000", "--dump-dom", host)
        answer = html.unescape(re.search(r'<pre id="found">(.*?)</pre>', shown)[1])
        checks = json.loads(answer or '{"no answer": true}')
        found += [f"{name} at {width} px: {value}" for name, value in checks.items() if value]
    # Printing takes real time. In virtual time Chromium waits for ever on a heat map's image.
    pdf = report.with_suffix(".pdf")
    chromium(scratch, f"--print-to-pdf={pdf}", "--no-pdf-header-footer", report.as_uri())
    return found


def main(folders):
    has_failed = False
    for folder in folders:
        with tempfile.TemporaryDirectory() as scratch:
            found = faults(Path(folder, "report.html").absolute(), Path(scratch))
        print(f"{folder}: {'; '.join(found) or 'sound'}", flush=True)
        has_failed |= bool(found)
    return has_failed


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
