"""The manual is whole: its links lead somewhere and it names all there is."""

import re
import tomllib
from pathlib import Path

import pytest

import ems_core
import ems_desktop
from ems_core.base.vocabulary import say
from ems_core.studies.catalogue import STUDIES
from ems_desktop import cli
from ems_desktop.help import pages

TOP = Path(__file__).parents[2]
PAGES = [TOP / "README.md", *sorted((TOP / "docs").rglob("*.md"))]


def name_of(page):
    return page.relative_to(TOP).as_posix()


def text_of(name):
    return (TOP / "docs" / name).read_text("utf-8")


@pytest.mark.parametrize("package", [ems_core, ems_desktop])
def test_every_public_name_loads_and_is_in_the_manual(package):
    for name in package.__all__:
        assert getattr(package, name).__name__ == name
        assert re.search(rf"`{name}[(`]", text_of("reference/python.md")), name


def test_every_command_is_in_the_reference(capsys):
    assert cli.main(["--help"]) == 0
    commands = set(STUDIES) | set(re.findall(r"ems-desktop ([a-z][\w-]+)", capsys.readouterr().out))
    listed = re.findall(r"`(?:ems-desktop )?([a-z][\w-]+)[ `]", text_of("reference/commands.md"))
    assert commands <= set(listed)


@pytest.mark.parametrize("study", STUDIES.values(), ids=STUDIES)
def test_a_study_names_a_guide_that_says_what_to_click(study, capsys):
    assert pages.exists(study.page)
    assert f"[{say(study.question)}]({study.page})" in text_of("README.md")
    guide = " ".join(text_of(study.page.partition("#")[0]).split())
    assert say(study.question) in guide
    assert f"**{say(study.action)}**" in guide
    assert cli.main([study.name, "--help"]) == 0
    assert f"docs/{study.page}" in capsys.readouterr().out


def test_the_contents_list_every_page():
    listed = {topic.partition("#")[0] for group in pages.contents().values() for _, topic in group}
    assert listed == set(pages.names()) - {pages.CONTENTS}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_to_pages_and_pictures_that_ship(page):
    for target in re.findall(r"\]\(([^)]+)\)", page.read_text("utf-8")):
        target = pages.resolve(name_of(page), target)
        assert target.startswith("docs/"), target
        target = target.removeprefix("docs/")
        picture = re.fullmatch(r"images/[\w-]+\.png", target)
        assert (pages.FOLDER / target).exists() if picture else pages.exists(target), target


def test_the_wheel_holds_every_page_and_picture():
    settings = tomllib.loads((TOP / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]
    patterns = settings["package-data"]["ems_desktop.manual"]
    shipped = {path for pattern in patterns for path in (TOP / "docs").glob(pattern)}
    assert shipped == {*(TOP / "docs").rglob("*.md"), *(TOP / "docs").rglob("*.png")}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_files_that_a_page_names_exist(page):
    named = r"(?<![\w/.])(?:benchmarks|core|docs|ems_desktop|installer|tests)/[\w/-]+\.py\b"
    for path in re.findall(named, page.read_text("utf-8")):
        assert (TOP / path).exists(), path


@pytest.mark.parametrize("name", pages.names())
def test_no_two_sections_of_a_page_share_a_link(name):
    topics = [section.topic for section in pages.page(name).sections]
    assert len(set(topics)) == len(topics)
