"""What to tell someone whose machine lacks a library that Qt needs."""

import re

# Debian and Ubuntu names. CI installs this same list, which shows that it is enough.
QT_PACKAGES = (
    "libegl1 libgl1 libglib2.0-0 libdbus-1-3 libfontconfig1 libxkbcommon0 libxkbcommon-x11-0 "
    "libx11-xcb1 libxcb-cursor0 libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-randr0 "
    "libxcb-render-util0 libxcb-shape0 libxcb-xkb1 libwayland-client0 libwayland-cursor0 "
    "fonts-dejavu-core"
)


def missing_library(error: str) -> str:
    """The cause and the remedy, from the text of a failed import."""
    library = re.search(r"([\w.+-]+\.so[\d.]*): cannot open", error)
    if library is None:
        return f"Qt did not load ({error}). Install EMS Desktop again."
    return (
        f"Qt needs the system library {library[1]}. On Debian or Ubuntu, run:\n"
        f"  sudo apt-get install {QT_PACKAGES}\n"
        "On other systems, install the package that provides that file."
    )
