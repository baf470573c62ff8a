"""F1 opens the part of the manual that matches the focus, and the help window works."""

import pkgutil
import re
from importlib import import_module

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QApplication, QDialog, QWizardPage

import ems_desktop
from ems_core import run_study
from ems_core.studies.catalogue import STUDIES
from ems_desktop.help import pages
from ems_desktop.help.topics import TOPICS, entry_for, topic_for
from ems_desktop.help.window import HelpWindow
from ems_desktop.wizard import ImportWizard


@pytest.fixture
def f1(planner, qtbot):
    """Press F1 with the focus in a widget, and say what the help then shows."""

    def press(widget):
        top = widget.window()
        top.activateWindow()
        qtbot.waitUntil(top.isActiveWindow)
        widget.setFocus()
        qtbot.keyClick(widget, Qt.Key_F1)
        (shown,) = [
            w for w in QApplication.topLevelWidgets() if isinstance(w, HelpWindow) and w.isVisible()
        ]
        qtbot.waitUntil(shown.isActiveWindow)
        shown.close()
        assert pages.exists(shown.reader.topic)
        return shown.reader.topic

    return press


@pytest.fixture
def manual(qtbot):
    window = HelpWindow()
    qtbot.addWidget(window)
    window.show_topic("tutorial.md")
    qtbot.waitUntil(window.isActiveWindow)
    return window


def test_every_topic_exists_and_every_dialog_has_one():
    for name, topic in TOPICS.items():
        assert pkgutil.resolve_name(f"ems_desktop.{name}")
        assert callable(topic) or pages.exists(topic), name
    for module in pkgutil.walk_packages(ems_desktop.__path__, "ems_desktop."):
        if not module.name.endswith("__main__"):
            for kind in vars(import_module(module.name)).values():
                own = isinstance(kind, type) and kind.__module__ == module.name
                if own and issubclass(kind, QDialog | QWizardPage):
                    assert entry_for(kind), f"Name a page for {kind} in help/topics.py"


def test_f1_follows_the_focus_in_a_project(planner, workspace, f1):
    workspace.show_study("equity")
    assert f1(workspace.studies.run) == "guides/locate.md#equity"
    editor = workspace.editor
    for page, section in (
        (editor.tables["zones"], "tables"),
        (editor.tables["fleet"], "the-fleet"),
        (editor.settings, "settings-and-variants"),
    ):
        editor.tabs.setCurrentWidget(page)
        assert f1(editor.tabs.tabBar()) == f"guides/editor.md#{section}"
    assert topic_for(workspace.map) == "guides/map.md"
    workspace.show_what_if()
    assert f1(workspace.what_if.place) == topic_for(workspace.map) == "guides/what-if.md"
    workspace.show_pairs()
    assert f1(workspace.pairs.place) == "guides/shared-routes.md"
    document = workspace.document
    document.add_result(document.project.current, run_study("check", document.scenario))
    assert f1(workspace.side.tabBar()) == STUDIES["check"].page
    workspace.export_result()
    dialog = QApplication.activeModalWidget()
    assert f1(dialog.name) == "guides/printing.md"
    dialog.reject()
    workspace.watch_today()
    planner.wait()
    assert topic_for(workspace.map) == "guides/playback.md"


def test_f1_on_the_start_page_and_in_dialogs(planner, f1):
    window = planner.window
    assert f1(window.start.open) == "tutorial.md"
    window.files.import_project()
    wizard = window.findChild(ImportWizard)
    assert (
        f1(wizard.button(wizard.WizardButton.CancelButton))
        == "reference/files.md#the-import-wizard"
    )
    wizard.reject()
    blocking = QDialog(window, modal=True)
    blocking.show()
    assert f1(blocking) == "guides/window.md"
    assert blocking.findChild(HelpWindow)
    blocking.reject()


def test_links_scroll_to_their_section_and_back_returns(manual, qtbot):
    reader, bar = manual.reader, manual.reader.verticalScrollBar()
    bar.setValue(300)
    reader.anchorClicked.emit(QUrl("reference/files.md#the-call-list"))
    assert reader.cursorForPosition(reader.viewport().rect().topLeft()).block().text() == (
        "The call list"
    )
    assert manual.topics.currentItem().text() == "Files"
    qtbot.keyClick(reader, Qt.Key_Left, Qt.AltModifier)
    assert (reader.topic, bar.value()) == ("tutorial.md", 300)
    manual.forward.click()
    reader.anchorClicked.emit(QUrl("reference/files.md#tables"))
    assert reader.topic == "reference/files.md#tables"
    assert not manual.forward.isEnabled()


def test_a_link_is_followed_by_keyboard(manual, qtbot):
    qtbot.keyClick(manual.reader, Qt.Key_Tab)
    qtbot.keyClick(manual.reader, Qt.Key_Return)
    assert manual.reader.topic == "guides/install.md"


def test_links_are_followed_across_folders(manual):
    reader = manual.reader
    manual.show_topic("guides/spare-parts.md")
    for words, topic in (
        ("your costs", "guides/spare-parts.md#what-you-give"),
        ("Spare parts: methods", "methods/spare-parts.md"),
        ("Usanov (2020)", "README.md#sources"),
        ("Validation", "methods/validation.md"),
    ):
        link = reader.document().find(words, 0, QTextDocument.FindFlag.FindCaseSensitively)
        reader.anchorClicked.emit(QUrl(link.charFormat().anchorHref()))
        assert reader.topic == topic
    manual.back.click()
    assert reader.topic == "README.md#sources"


def test_the_pictures_of_every_page_load(manual):
    kind = QTextDocument.ResourceType.ImageResource
    pictures = [
        (name, source)
        for name in pages.names()
        for source in re.findall(r'<img src="([^"]+)"', pages.page(name).html)
    ]
    assert any("/" in name for name, _ in pictures)
    for name, source in pictures:
        assert not manual.reader.loadResource(kind, QUrl(source)).isNull(), name


def test_search_by_keyboard(manual, qtbot):
    qtbot.keyClick(manual.reader, Qt.Key_F, Qt.ControlModifier)
    qtbot.keyClicks(QApplication.focusWidget(), "PASTING excel\r")
    assert manual.reader.topic == "guides/editor.md#pasting-from-excel"
    assert manual.reader.extraSelections()
    manual.search.setText("no such wordz")
    assert manual.topics.item(0).text() == "Nothing found"


def test_only_the_manuals_own_files_are_opened(manual, tmp_path):
    reader, kind = manual.reader, QTextDocument.ResourceType.ImageResource
    picture = reader.loadResource(kind, QUrl("images/window.png"))
    assert 0 < picture.deviceIndependentSize().width() < reader.viewport().width()
    picture.save(str(tmp_path / "other.png"))
    (tmp_path / "other.md").write_text("# Other")
    assert reader.loadResource(kind, QUrl.fromLocalFile(tmp_path / "other.png")).isNull()
    reader.anchorClicked.emit(QUrl(str(tmp_path / "other.md")))
    assert reader.topic == "tutorial.md"
