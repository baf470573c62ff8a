"""What the bundle's executable runs: the command, or one of the program's own child processes."""

import os
import sys
from collections.abc import MutableMapping
from pathlib import Path

from ems_core.base import child

_OWN = ("ems_core.", "ems_desktop.")


def hide_bundle(environment: MutableMapping[str, str]) -> None:
    """Keep the bundle's libraries from the programs it starts, such as the viewer of a PDF."""
    if sys.platform == "linux":
        environment.pop("LD_LIBRARY_PATH", None)
        if original := environment.pop("LD_LIBRARY_PATH_ORIG", None):
            environment["LD_LIBRARY_PATH"] = original
    environment["PYINSTALLER_RESET_ENVIRONMENT"] = "1"  # so its own children find them afresh


def child_arguments(arguments: list[str]) -> list[str]:
    """Those for `run_as_child`, if `Child` gave these for a module of the program's; else none."""
    ours, rest = arguments[: len(child.ARGUMENTS)], arguments[len(child.ARGUMENTS) :]
    if ours == child.ARGUMENTS and len(rest) > 1 and rest[1].startswith(_OWN):
        return rest
    return []


def main() -> int:
    hide_bundle(os.environ)
    if sys.platform == "win32":
        # Children need standard streams. The compiled code, too, is filed under this one program.
        sys.executable = str(Path(sys.executable).with_name("ems-desktop.exe"))
    if arguments := child_arguments(sys.argv[1:]):
        child.run_as_child(*arguments)
        return 0

    from ems_desktop.cli import main as run_command

    return run_command()


if __name__ == "__main__":
    sys.exit(main())
