"""File names made from the planner's own names."""

import re


def file_stem(name: str) -> str:
    """`name` without what some file system refuses."""
    words = re.sub(r'[\\/:*?"<>|\x00-\x1f]', " ", name).split()
    return " ".join(words)[:80].strip(". ") or "Untitled"
