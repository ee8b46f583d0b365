"""Lets a page link to a file outside docs/, as it can when it is read in the repository.

Each such file becomes a page under repository/. A link to a deck that is a paragraph by itself
shows the deck in place. A link to a file that does not exist is left, and fails the build.
"""

import posixpath
import re
import textwrap
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[3]
LINK = re.compile(r"(?<=\]\()[^\s()#:]+(?=[)#])")
DECK_BY_ITSELF = re.compile(r"(?<=\n\n)\[(.+)\]\((\S+\.toml)\)$", re.M)
LANGUAGES = {".py": "python", ".toml": "toml", ".sbatch": "sh", ".hpp": "cpp", ".cff": "yaml"}

sources: dict[str, str] = {}  # each page's file in the repository


def page_of(source: str) -> str:
    if source.startswith("docs/") and not source.startswith("docs/site/"):
        return source.removeprefix("docs/")
    return f"repository/{source.removesuffix('.md')}.md"


def target_of(link: str, page: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(sources[page]), link))


def listing(source: str) -> str:
    path = ROOT / source
    return f"````{LANGUAGES.get(path.suffix, 'text')}\n{path.read_text('utf-8')}````\n"


def on_files(files: Files, config: MkDocsConfig) -> Files:
    sources.clear()
    pages = list(files.documentation_pages())
    sources.update({page.src_uri: f"docs/{page.src_uri}" for page in pages})
    for page in pages:  # the list grows
        for link in LINK.findall(page.content_string):
            source = target_of(link, page.src_uri)
            name = page_of(source)
            if name in sources or not name.startswith("repository/"):
                continue
            if not (ROOT / source).is_file():
                continue
            sources[name] = source
            is_page = source.endswith(".md")
            text = (ROOT / source).read_text("utf-8")
            content = text if is_page else f"# {source}\n\n{listing(source)}"
            file = File.generated(
                config, name, content=content, inclusion=InclusionLevel.NOT_IN_NAV
            )
            files.append(file)
            if is_page:
                pages.append(file)
    return files


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    name = page.file.src_uri
    if not sources[name].endswith(".md"):
        return markdown

    def in_place(match: re.Match[str]) -> str:
        deck = listing(target_of(match[2], name))
        return f'??? example "{match[1]}"\n\n{textwrap.indent(deck, "    ")}'

    def on_site(match: re.Match[str]) -> str:
        return posixpath.relpath(page_of(target_of(match[0], name)), posixpath.dirname(name) or ".")

    return LINK.sub(on_site, DECK_BY_ITSELF.sub(in_place, markdown))
