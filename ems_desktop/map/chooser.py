"""The list of layers above the map."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QWidget

from ems_desktop.common.plain import Combo
from ems_desktop.map.shading import Shading


class LayerChooser(Combo):
    """Keeps the planner's choice for as long as a layer of that name is on offer."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._layers: list[tuple[str, Shading]] = []
        self._preferred = self._other = ""
        self.setAccessibleName("Map layer")
        self.setToolTip("What the map is coloured by")
        self.setMinimumContentsLength(12)

    @property
    def layer(self) -> Shading | None:
        return self._layers[self.currentIndex()][1] if self._layers else None

    def give_way_to(self, other: str) -> None:
        """Name what is on show instead of the layers; blank brings the choice back."""
        if other != self._other:
            self._other = other
            self.setEnabled(bool(self._layers) and not other)
            self.update()

    def shown_text(self) -> str:
        return self._other or self.currentText()

    def prefer(self, source: str) -> None:
        """At the next offer, turn to a layer from this source."""
        self._preferred = source

    def offer(self, layers: dict[str, list[Shading]]) -> None:
        """Replace the list, without a signal. `layers` go by source, the most topical first."""
        before = self._keys()[self.currentIndex()] if self._layers else None
        self._layers = [(source, layer) for source, group in layers.items() for layer in group]
        keys = self._keys()
        allowed = [key for key in keys if key[0] == self._preferred] or keys
        self._preferred = ""
        with QSignalBlocker(self):
            self.clear()
            self.addItems([title for _, title in keys])
            if keys:
                self.setCurrentIndex(keys.index(before if before in allowed else allowed[0]))
        self.setEnabled(bool(keys) and not self._other)
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)

    def _keys(self) -> list[tuple[str, str]]:
        return [(source, layer.title) for source, layer in self._layers]
