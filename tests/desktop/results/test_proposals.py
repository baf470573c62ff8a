import pytest
from PySide6.QtCore import Qt

from ems_core import InputError, Project, open_project, run_study, save_project
from ems_core.results.proposal import Proposal
from ems_core.scenario import Unit
from ems_desktop.common.document import Document
from ems_desktop.results.view import ResultView
from tests.regions import small_region

REGION = small_region()
PROPOSAL = Proposal(
    label="Use this",
    name="new",
    settings={
        "work.on_scene": {"distribution": "gamma", "shape": 2, "scale": 9},
        "response.delay.mean": 1,
    },
    stations={"S1": {"closed": True}, "N": {"x": 5, "y": 6}},
    zones={"Z2": {"demand": 77}},
    fleet=[Unit(id="A", station="N"), Unit(id="B", station="S0"), Unit(id="C", station="S0")],
)


def test_a_proposal_is_adopted_as_a_variant_and_undone(qtbot):
    document = Document(
        Project.of(REGION, run_study("check", REGION).changed(proposals=[PROPOSAL]))
    )
    view = ResultView(document, document.project.results[0])
    qtbot.addWidget(view)
    qtbot.mouseClick(view.proposals.buttons[0], Qt.LeftButton)
    variant = document.scenario
    assert variant.name == "Small region, new"
    assert variant.settings.work.on_scene.mean_minutes == pytest.approx(18, rel=0.01)
    assert variant.settings.response.delay.mean == 1
    assert (variant.stations[1].closed, variant.zones[2].demand) == (True, 77)
    assert variant.homes.tolist() == [4, 0, 0]
    assert document.project.scenarios["1"] is REGION
    document.undo_stack.undo()
    assert document.scenario is REGION


def test_a_saved_project_holds_the_variant_and_the_proposal(tmp_path):
    result = run_study("check", REGION).changed(proposals=[PROPOSAL])
    save_project(Project.adopting(REGION, result), tmp_path / "plan.emsplan")
    project = open_project(tmp_path / "plan.emsplan")
    assert project.scenario.fingerprint == PROPOSAL.applied(REGION).fingerprint
    assert project.results[0].result.proposals == (PROPOSAL,)


def test_a_proposal_for_zones_that_are_gone_is_refused():
    with pytest.raises(InputError, match='no longer has zone "Z2"'):
        PROPOSAL.applied(REGION.changed(zones=REGION.zones[3:]))
