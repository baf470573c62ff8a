"""What the window remembers between runs. A damaged or foreign value counts as absent."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QDir, QLocale, QSettings, QStandardPaths

from ems_desktop.common.log import user_folder

# Raise this when a key changes its meaning, and carry the old group's values over.
_VERSION = 1
_MOST_RECENT = 8
_Place = QStandardPaths.StandardLocation
_LETTER_COUNTRIES = {"US", "CA", "MX", "CL", "CO", "CR", "GT", "PA", "PH", "PR", "SV", "VE"}


class Preferences:
    def __init__(self) -> None:
        self._store = QSettings(str(user_folder() / "window.ini"), QSettings.Format.IniFormat)
        self._store.beginGroup(f"v{_VERSION}")

    def text(self, key: str, default: str = "") -> str:
        value = self._store.value(key)
        return value if isinstance(value, str) else default

    def layout(self, key: str) -> QByteArray:
        value = self._store.value(key)
        return value if isinstance(value, QByteArray) else QByteArray()

    def set(self, key: str, value: str | QByteArray | list[str]) -> None:
        self._store.setValue(key, value)
        self._store.sync()

    @property
    def recent(self) -> list[Path]:
        value = self._store.value("recent")
        names = value if isinstance(value, list) else [value]  # a list of one is stored bare
        return [Path(name) for name in names if isinstance(name, str) and name]

    def add_recent(self, path: Path) -> None:
        paths = list(dict.fromkeys([path.absolute(), *self.recent]))[:_MOST_RECENT]
        self.set("recent", [str(each) for each in paths])
        self.set("folder", str(paths[0].parent))

    @property
    def folder(self) -> Path:
        """Where file dialogs start."""
        documents = QStandardPaths.writableLocation(_Place.DocumentsLocation)
        names = (self.text("folder"), documents)
        return next((Path(name) for name in names if name and QDir(name).exists()), Path.home())

    @property
    def scheduler(self) -> str | None:
        """The address of the cluster that studies simulate on, if one was chosen."""
        return self.text("scheduler") or None

    @property
    def paper(self) -> str:
        country = QLocale.territoryToCode(QLocale.system().territory())
        return self.text("paper", "Letter" if country in _LETTER_COUNTRIES else "A4")
