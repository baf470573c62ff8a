"""The Pairs tab."""

import numpy as np

from ems_core import run_study
from ems_core.studies.shared_routes.report import pair_name
from ems_core.travel.layout import layout_of
from ems_desktop.tools.pairs.scene import SHARED


def test_a_click_ranks_the_pairs_and_a_row_shows_its_overlap(planner, workspace):
    panel, picture = workspace.pairs, workspace.map.canvas.picture
    planner.choose("Find the safest pair on the map")
    workspace.map.zone_clicked.emit("Z7")
    planner.wait()
    scenario = workspace.document.scenario
    assert panel.summary.text() == run_study("shared-routes", scenario, zone="Z7").summary
    row = int(np.argmax([pair.drives.shared for pair in panel.found.ranked]))
    panel.pairs.setCurrentItem(panel.pairs.topLevelItem(row))
    pair, top = panel.found.ranked[row], picture.live.strokes[-1]
    assert (picture.live.title, top.token) == (pair_name(panel.found, pair), SHARED)
    assert np.allclose(top.points, layout_of(scenario).plane.to_km(pair.overlap))
    planner.window.grab()
    planner.click("Keep as a result")
    planner.wait()
    assert workspace.document.project.results[-1].result.data["zone"] == "Z7"
    workspace.side.setCurrentWidget(workspace.studies)
    assert picture.live is None


def test_an_unknown_zone_leaves_no_old_answer(planner, workspace):
    panel = workspace.pairs
    workspace.show_pairs()
    planner.wait()
    assert panel.pairs.topLevelItemCount() == 7
    panel.place.setText("Nowhere")
    panel.place.returnPressed.emit()
    planner.wait()
    assert "no zone" in panel.problem.label.text()
    assert (panel.pairs.topLevelItemCount(), workspace.map.canvas.picture.live) == (0, None)
    assert not panel.keep.isEnabled()
