import json

import pytest

from tests.core.files.matrices.test_routers import (
    CONCISE,
    LINES,
    MINUTES,
    NUMBERED,
    load,
    osrm,
    responses,
)
from tests.desktop.wizard.driver import finish, go_on, pick
from tests.desktop.wizard.test_wizard import opened  # noqa: F401


@pytest.mark.parametrize(
    ("parts", "asks"),
    [([osrm([0]), osrm([1])], False), ([CONCISE], True), ([LINES], False), ([NUMBERED], True)],
)
def test_routers_files_import(qtbot, opened, tmp_path, parts, asks):  # noqa: F811
    load(tmp_path, osrm())
    files = [tmp_path / "stations.csv", tmp_path / "zones.csv"]
    for number, part in enumerate(parts):
        files.append(tmp_path / f"part{number}")
        files[-1].write_text(part if isinstance(part, str) else json.dumps(part))
    wizard = opened(files=files)
    go_on(qtbot, wizard)
    view = wizard.columns_page.views["travel_times"]
    wizard.columns_page.tabs.setCurrentWidget(view)
    if asks:
        qtbot.waitUntil(lambda: "Match to places" in view.message.text())
        assert not wizard.columns_page.isComplete()
        pick(qtbot, view.options["join"], "By order in my files")
    go_on(qtbot, wizard)
    wizard.settings_page.units.setValue(2)
    go_on(qtbot, wizard)
    assert responses(finish(qtbot, wizard)) == pytest.approx(MINUTES)
