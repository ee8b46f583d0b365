"""Puts into the site what a browser would otherwise fetch from the network."""

import json
import os
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files

KATEX = Path(os.environ.get("KATEX", "/usr/share/javascript/katex"))

# The search runs in a web worker. A page opened as a file may not start a worker from another
# file, but it may start one from text.
WORKER_FROM_TEXT = """\
if (location.protocol === "file:") {
  const script = URL.createObjectURL(new Blob([%s]));
  window.Worker = class extends Worker { constructor() { super(script); } };
}
"""


def on_files(files: Files, config: MkDocsConfig) -> Files:
    if not (KATEX / "katex.min.js").is_file():
        raise PluginError(
            f"KaTeX, which typesets the equations, is not in {KATEX}. Install libjs-katex, or "
            "set KATEX to the folder that holds katex.min.js."
        )
    for path in [KATEX / "katex.min.js", KATEX / "katex.min.css", *KATEX.glob("fonts/*.woff2")]:
        name = f"assets/katex/{path.relative_to(KATEX).as_posix()}"
        files.append(File.generated(config, name, abs_src_path=str(path)))

    (search,) = (file for file in files if Path(file.src_uri).match("workers/search.*.js"))
    script = WORKER_FROM_TEXT % json.dumps(search.content_string)
    files.append(File.generated(config, config.extra["polyfills"][0], content=script))
    return files
