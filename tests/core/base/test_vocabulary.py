"""Templates: how they are filled, and that the source uses them rightly."""

import ast
from pathlib import Path

import pytest

import ems_core
import ems_desktop
from ems_core.base.deadline import Deadline
from ems_core.base.executor import map_in_order
from ems_core.base.vocabulary import NOUNS, PLACEHOLDER, Vocabulary, say

FIRE, NETWORK = Vocabulary("fire"), Vocabulary("maintenance")


@pytest.mark.parametrize(
    ("template", "for_fire", "for_network"),
    [
        (
            "{A_unit} waits at {a_station}.",
            "A unit waits at a station.",
            "An engineer waits at a base.",
        ),
        ("{Move_ups}, {a_incident}", "Move-ups, an incident", "Relocations, a failure"),
        (
            "{Time_on_scene} {in a zone|at a machine}",
            "Time on scene in a zone",
            "Repair time at a machine",
        ),
        ("{one:units}, {many:zones}", "1 unit, 1,200 zones", "1 engineer, 1,200 machines"),
        ("{part:share} {part:minutes} {part:.3f}", *["25.0% 0.25 min 0.250"] * 2),
        (
            "Call your supplier {{now}}{ soon|}",
            "Call your supplier {now} soon",
            "Call your supplier {now}",
        ),
    ],
)
def test_filling(template, for_fire, for_network):
    values = {"one": 1, "many": 1200, "part": 0.25}
    assert FIRE(template, **values) == for_fire
    assert NETWORK(template, **values) == for_network


@pytest.mark.parametrize("name", ["Call your supplier", "Unit {unit}", "{a|b} {{ {", r"\1"])
def test_the_planners_text_stays_as_it_is(name):
    assert NETWORK("{Station} {name}", name=name) == f"Base {name}"


def test_a_value_cannot_hide_a_noun():
    with pytest.raises(TypeError, match="unit"):
        FIRE("{unit}", unit="E1")


def test_workers_speak_as_their_caller_does_and_only_for_so_long():
    def work(_):
        return say("{unit}")

    with NETWORK.speaking():
        assert set(map_in_order(work, range(8), 3, Deadline(1e9))) == {"engineer"}
    assert set(map_in_order(work, range(8), 3, Deadline(1e9))) == {"unit"}


def fills(call):
    """Whether this calls `say`, or a vocabulary: `words(...)`, `scenario.words(...)` and so on."""
    called = call.func
    if isinstance(called, ast.Call):
        return name_of(called.func) in ("Vocabulary", "words_of", "spoken")
    return name_of(called) in ("words", "_words") or getattr(called, "id", "") == "say"


def name_of(node):
    return getattr(node, "id", None) or getattr(node, "attr", "")


def faults(source):
    """Of the calls that fill a template. Many are error messages that no other test reaches."""
    tree = ast.parse(source)
    functions = [n for n in ast.walk(tree) if isinstance(n, ast.FunctionDef | ast.Lambda)]
    bodies = [f.body if isinstance(f.body, list) else [f.body] for f in functions]
    run_later = {node for body in bodies for line in body for node in ast.walk(line)}
    for call in ast.walk(tree):
        if not (isinstance(call, ast.Call) and call.args and fills(call)):
            continue
        template = call.args[0]
        if name_of(call.func) == "say" and call not in run_later:
            yield call.lineno, "is filled on import, in the words of whoever imports it first"
        if isinstance(template, ast.JoinedStr | ast.BinOp):
            yield call.lineno, "is put together, so a value could be read as a template"
        given = {keyword.arg for keyword in call.keywords}
        if isinstance(template, ast.Constant) and None not in given:
            inner = [found for found in PLACEHOLDER.findall(template.value) if found]
            needed = {text.partition(":")[0] for text in inner if "|" not in text} - NOUNS
            if needed != given:
                yield call.lineno, f"needs {sorted(needed)}, but is given {sorted(given)}"


@pytest.mark.parametrize(
    "source",
    [
        'LABEL = say("{unit}")',
        'def f(title=say("{unit}")): pass',
        'def f(name): return scenario.words(f"{name} waits")',
        'def f(): return say("{unti} waits")',
        'def f(): return Vocabulary(None)("{unit}", unit=1)',
    ],
)
def test_a_misused_template_is_found(source):
    assert list(faults(source))


def test_every_template_in_the_source_can_be_filled():
    found = []
    for package in (ems_core, ems_desktop):
        for file in Path(package.__file__).parent.rglob("*.py"):
            source = file.read_text("utf-8")
            found += [f"{file}:{line} {fault}" for line, fault in faults(source)]
    assert found == []
