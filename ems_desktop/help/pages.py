"""The manual's pages: their sections, their HTML, the contents and a search.

A page is named by its path within the manual. A *topic* is a page with or without a section, as in
"guides/locate.md#equity".
"""

import posixpath
import re
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path

from markdown_it import MarkdownIt
from markdown_it.token import Token

_PACKAGE = Path(__file__).parents[1]
# A wheel or a bundle holds docs/ as ems_desktop/manual; a checkout has it beside the package.
FOLDER = _PACKAGE / "manual" if (_PACKAGE / "manual").is_dir() else _PACKAGE.parent / "docs"
CONTENTS = "README.md"

_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_EXCERPT = 90  # letters


@dataclass(frozen=True)
class Section:
    topic: str
    title: str
    text: str


@dataclass(frozen=True)
class Page:
    html: str
    sections: tuple[Section, ...]  # the first has the page's title
    links: tuple[tuple[str, str, str], ...]  # its section's title, its words, its topic

    @property
    def title(self) -> str:
        return self.sections[0].title


@dataclass(frozen=True)
class Hit:
    topic: str
    title: str
    excerpt: str


@cache
def names() -> tuple[str, ...]:
    return tuple(sorted(path.relative_to(FOLDER).as_posix() for path in FOLDER.rglob("*.md")))


def resolve(name: str, target: str) -> str:
    """The topic or picture that the page `name` means by a link to `target`."""
    if target.startswith("#"):
        return name + target
    return posixpath.normpath(posixpath.join(posixpath.dirname(name), target))


@cache
def page(name: str) -> Page:
    tokens = _MARKDOWN.parse((FOLDER / name).read_text("utf-8"))
    _resolve_targets(name, tokens)
    parts: list[tuple[str, str, list[str]]] = []
    links: list[tuple[str, str, str]] = []
    for before, token in zip([None, *tokens], tokens, strict=False):
        if before is not None and before.type == "heading_open":
            title = _words(token)
            anchor = re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")  # as on GitHub
            before.attrSet("id", anchor)
            parts.append((f"{name}#{anchor}", title, []))
        elif parts and token.content:
            parts[-1][2].append(_words(token))
            inner = token.children or []
            links += [
                (parts[-1][1], words.content, str(link.attrs["href"]))
                for link, words in pairwise(inner)
                if link.type == "link_open"
            ]
    return Page(
        _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {}),
        tuple(Section(topic, title, " ".join(texts)) for topic, title, texts in parts),
        tuple(links),
    )


def _resolve_targets(name: str, tokens: list[Token]) -> None:
    """Links and pictures are written relative to their page, which the reader need not know."""
    for token in tokens:
        for child in token.children or []:
            for key in child.attrs.keys() & {"href", "src"}:
                child.attrSet(key, resolve(name, str(child.attrs[key])))


def _words(token: Token) -> str:
    parts = [" " if "break" in part.type else part.content for part in token.children or [token]]
    return " ".join("".join(parts).split())


def exists(topic: str) -> bool:
    name, _, anchor = topic.partition("#")
    return name in names() and (not anchor or any(s.topic == topic for s in page(name).sections))


def contents() -> dict[str, list[tuple[str, str]]]:
    """The links of the contents page, as words and topics under its headings."""
    groups: dict[str, list[tuple[str, str]]] = {}
    for heading, words, topic in page(CONTENTS).links:
        if heading != page(CONTENTS).title:
            groups.setdefault(heading, []).append((words, topic))
    return groups


def search(text: str) -> list[Hit]:
    """The sections that hold every word; first those with most of them in their titles."""
    words = text.lower().split()
    found = []
    for name in names() if words else ():
        top = page(name).title
        for section in page(name).sections if name != CONTENTS else ():
            heading, body = section.title.lower(), section.text.lower()
            if all(word in heading or word in body for word in words):
                in_heading = sum(word in heading for word in words)
                in_title = sum(word in top.lower() for word in words)
                score = (2 * in_heading + in_title, body.count(" ".join(words)))
                title = top if section.title == top else f"{section.title} ({top})"
                found.append((score, Hit(section.topic, title, _excerpt(section.text, words[0]))))
    return [hit for _, hit in sorted(found, key=lambda pair: pair[0], reverse=True)]


def _excerpt(text: str, word: str) -> str:
    start = text.rfind(" ", 0, max(text.lower().find(word) - _EXCERPT // 3, 0)) + 1
    before = "…" if start > 0 else ""
    after = "…" if start + _EXCERPT < len(text) else ""
    return before + text[start : start + _EXCERPT] + after
