"""The chart that a running job offers, such as a search's progress."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from ems_core.results.parts import Chart
from ems_desktop.common.jobs import Job


class LiveChart(QWidget):
    """Shows from the job's first chart until it ends."""

    def __init__(self, job: Job) -> None:
        super().__init__()
        self._job = job
        self.chart: Chart | None = None
        self._view: QWidget | None = None
        self.stop = QPushButton("Stop, and keep the best so far")
        self.stop.clicked.connect(self._stop)
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 6, 6)
        self._layout.addWidget(self.stop, alignment=Qt.AlignmentFlag.AlignRight)
        self.hide()
        job.offered.connect(self._show)
        job.ended.connect(self.hide)
        job.ended.connect(self.deleteLater)

    def _show(self, interim: object) -> None:
        if not isinstance(interim, Chart):
            return
        from ems_desktop.results.charts import ChartView  # pyqtgraph loads slowly

        if self._view is not None:
            self._view.hide()
            self._view.deleteLater()
        self.chart, self._view = interim, ChartView(interim)
        self._layout.insertWidget(0, self._view)
        self.show()

    def _stop(self) -> None:
        self._job.cancel()
        self.stop.setEnabled(False)
        self.stop.setText("Stopping…")
