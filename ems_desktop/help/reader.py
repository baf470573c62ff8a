"""Shows one page of the manual at a time, and remembers the way back."""

import re
from typing import Any

from PySide6.QtCore import QEvent, Qt, QTimer, QUrl, Signal
from PySide6.QtGui import QColor, QFontDatabase, QImage, QResizeEvent, QTextCursor
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from ems_desktop.help import pages

_MARGIN = 18
_MISSING = "<h1>This page is missing</h1><p>Install EMS Desktop again to restore its manual.</p>"


class Reader(QTextBrowser):
    turned = Signal()

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("Page")
        self.document().setDocumentMargin(_MARGIN)
        self.topic = ""
        self.behind: list[tuple[str, float]] = []  # topics, and how far each was scrolled
        self.ahead: list[tuple[str, float]] = []
        self._marked: list[str] = []
        self._redraw = QTimer(self, singleShot=True, interval=100)
        self._redraw.timeout.connect(self._draw_again)
        self.anchorClicked.connect(self._follow)

    @property
    def name(self) -> str:
        return self.topic.partition("#")[0]

    def show_topic(self, topic: str, marked: str = "") -> None:
        """Turn to a topic, with the words of `marked` highlighted."""
        if self.topic and topic != self.topic:
            self.behind.append(self._place())
            self.ahead.clear()
        self._marked = marked.split()
        self._turn(topic, None)

    def backward(self) -> None:
        self._step(self.behind, self.ahead)

    def forward(self) -> None:
        self._step(self.ahead, self.behind)

    def change_size(self, points: int) -> None:
        font = self.font()
        font.setPointSizeF(min(max(font.pointSizeF() + points, 7), 28))
        self.setFont(font)

    def loadResource(self, kind: int, url: QUrl | str) -> Any:
        """Only the manual's own pictures, shrunk to fit. Nothing else is ever opened."""
        name = QUrl(url).toString()
        if not re.fullmatch(r"images/[\w-]+\.png", name):
            return QImage()
        image = QImage(str(pages.FOLDER / name))
        room = self.viewport().width() - 2 * _MARGIN - 24  # a scroll bar may yet appear
        if image.width() > room > 0:
            ratio = self.devicePixelRatioF()
            smooth = Qt.TransformationMode.SmoothTransformation
            image = image.scaledToWidth(round(room * ratio), smooth)
            image.setDevicePixelRatio(ratio)
        return image

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if (
            event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange)
            and self.toPlainText()
        ):
            self._redraw.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.name in pages.names() and "<img" in pages.page(self.name).html:
            self._redraw.start()

    def _follow(self, url: QUrl) -> None:
        topic = url.toString()
        if pages.exists(topic):
            self.show_topic(topic)

    def _step(self, source: list[tuple[str, float]], other: list[tuple[str, float]]) -> None:
        if source:
            other.append(self._place())
            self._marked = []
            self._turn(*source.pop())

    def _place(self) -> tuple[str, float]:
        return self.topic, self.verticalScrollBar().value() / self.document().size().height()

    def _draw_again(self) -> None:
        self._turn(*self._place())

    def _turn(self, topic: str, scrolled: float | None) -> None:
        self.topic = topic
        html = pages.page(self.name).html if self.name in pages.names() else _MISSING
        self.document().clear()  # forgets the pictures at their old size
        self.document().setDefaultStyleSheet(self._style())
        self.setHtml(_boxed(html))
        height = self.document().size().height()  # also finishes the layout
        if scrolled is not None:
            self.verticalScrollBar().setValue(round(scrolled * height))
        elif anchor := topic.partition("#")[2]:
            self.scrollToAnchor(anchor)
        self._mark()
        self.turned.emit()

    def _mark(self) -> None:
        marks = []
        for word in (word for word in self._marked if len(word) > 2):
            cursor = QTextCursor(self.document())
            while not (cursor := self.document().find(word, cursor)).isNull():
                mark: Any = QTextEdit.ExtraSelection()
                mark.cursor = cursor
                mark.format.setBackground(QColor("#ffe08a"))
                mark.format.setForeground(QColor("black"))
                marks.append(mark)
        self.setExtraSelections(marks)

    def _style(self) -> str:
        colours = self.palette()
        shade, grey = colours.window().color().name(), colours.placeholderText().color()
        line = (grey.red(), grey.green(), grey.blue(), 0.35)
        fixed = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
        return f"""
            a {{ color: {colours.link().color().name()}; }}
            h2 {{ margin-top: 22px; }}
            p, li {{ line-height: 120%; }}
            p.picture {{ line-height: 100%; }}
            code, pre {{ font-family: "{fixed}", monospace; }}
            pre {{ white-space: pre-wrap; margin: 0; }}
            table {{ border-collapse: collapse; margin-top: 6px; margin-bottom: 6px; }}
            th, td {{ padding: 5px; border-bottom: 1px solid rgba{line}; }}
            th {{ background-color: {shade}; text-align: left; }}
            td.code {{ background-color: {shade}; padding: 8px; border-bottom: none; }}
        """


def _boxed(html: str) -> str:
    """Qt pads only table cells, and stretches a picture's line like any other."""
    html = html.replace("<table>", '<table width="99%">')
    html = re.sub(r"<code>(--[\w-]+)", r"<code><nobr>\1</nobr>", html)  # a flag stays whole
    html = html.replace("<p><img", '<p class="picture"><img')
    html = html.replace("<pre>", '<table width="99%"><tr><td class="code"><pre>')
    return html.replace("\n</code></pre>", "</code></pre></td></tr></table>")
