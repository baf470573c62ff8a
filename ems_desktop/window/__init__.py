"""The main window: start page, workspace, menus and project files."""
