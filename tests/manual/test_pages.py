"""The manual is whole: its links lead somewhere and it names all there is."""

import re
from pathlib import Path

import pytest

import ems_core
import ems_desktop
from ems_core.base.vocabulary import say
from ems_core.studies.catalogue import STUDIES
from ems_desktop import cli
from ems_desktop.help import pages

TOP = Path(__file__).parents[2]
PAGES = [TOP / "README.md", *sorted((TOP / "docs").glob("*.md"))]


def text_of(name):
    return (TOP / "docs" / name).read_text("utf-8")


@pytest.mark.parametrize("package", [ems_core, ems_desktop])
def test_every_public_name_loads_and_is_in_the_manual(package):
    for name in package.__all__:
        assert getattr(package, name).__name__ == name
        assert re.search(rf"`{name}[(`]", text_of("python.md")), name


def test_every_command_is_in_the_reference(capsys):
    assert cli.main(["--help"]) == 0
    commands = set(STUDIES) | set(re.findall(r"ems-desktop ([a-z][\w-]+)", capsys.readouterr().out))
    listed = re.findall(r"`(?:ems-desktop )?([a-z][\w-]+)[ `]", text_of("commands.md"))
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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(TOP)))
def test_links_lead_to_pages_and_pictures_that_ship(page):
    for target in re.findall(r"\]\(([^)]+)\)", page.read_text("utf-8")):
        target = page.name + target if target.startswith("#") else target
        target = target.removeprefix("docs/") if page.parent == TOP else target
        picture = re.fullmatch(r"images/[\w-]+\.png", target)
        assert (pages.FOLDER / target).exists() if picture else pages.exists(target), target
