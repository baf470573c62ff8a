"""Learning a policy in the window: the live chart, Stop, carrying on, and asking it."""

from ems_core import Project, run_study
from ems_core.studies.catalogue import STUDIES
from ems_desktop.window.studies.live_chart import LiveChart
from tests.core.maintenance.learned import QUICK, hurry, small_network
from tests.desktop.window.keys import read_result


def test_watch_stop_carry_on_and_ask(planner, qtbot, monkeypatch):
    hurry(monkeypatch)
    network = small_network()
    planner.window.show_project(Project.of(network), None)
    workspace = planner.window.workspace
    workspace.run_study(STUDIES["learn"], QUICK | {"rounds": 10_000})
    live = workspace.findChild(LiveChart)
    qtbot.waitUntil(lambda: bool(live.chart and len(live.chart.series[0].x) > 2), timeout=300_000)
    assert not live.isHidden()
    live.stop.click()
    planner.wait()
    stopped = workspace.results.kept.result
    assert stopped.summary.startswith("Stopped after")

    workspace.results.view.learned.resume.click()
    live = workspace.findChildren(LiveChart)[-1]
    qtbot.waitUntil(lambda: bool(live.chart), timeout=60_000)
    live.stop.click()
    planner.wait()
    resumed = workspace.results.kept.result
    costs = stopped.data["tuning"]["costs"]
    assert resumed is not stopped and resumed.data["tuning"]["costs"][: len(costs)] == costs

    workspace.results.view.learned.ask.click()
    form = workspace.studies.form
    form.editor("machine").set_value("M2")
    row = form.editor("crew").rows["E1"]
    row.doing.setCurrentIndex(row.doing.findData("sent"))
    row.follow()
    row.place.setCurrentText("M5")
    workspace.studies.request_run()
    assert "E1, minutes to go" in form.rows["crew"].problem.text()
    row.minutes.setText("7")
    workspace.studies.request_run()
    planner.wait()
    asked = {"policy": resumed.data["policy"], "machine": "M2", "crew": ["E1=sent to M5 in 7"]}
    assert workspace.results.kept.result.data == run_study("advise", network, **asked).data
    read_result(planner)
