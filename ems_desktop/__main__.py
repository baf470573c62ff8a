"""`python -m ems_desktop` is the `ems-desktop` command."""

from ems_desktop.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
