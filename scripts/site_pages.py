"""MkDocs hooks that add two pages to the site: the README as its first, and the API reference."""

import re
import sys
from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT))
README = (ROOT / "README.md").read_text(encoding="utf-8")


def on_config(config):
    """List the pages in the order of the README's table of the manual."""
    manual = README.partition("## Manual")[2]
    pages = dict.fromkeys(re.findall(r"\]\(docs/([\w-]+\.md)", manual))
    config.nav = [{"Start": "index.md"}, *pages, "api.md"]
    return config


def on_files(files, config):
    import fesolve

    names = sorted(fesolve.__all__, key=str.lower)
    reference = ["# API reference", *(f"::: fesolve.{name}" for name in names)]
    files.append(File.generated(config, "index.md", content=README.replace("](docs/", "](")))
    files.append(File.generated(config, "api.md", content="\n\n".join(reference)))
    return files
