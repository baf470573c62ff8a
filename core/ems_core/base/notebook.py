"""What scenarios and results share in a notebook."""

from collections.abc import Iterable, Sequence
from html import escape

from ems_core.base.errors import InputError, did_you_mean


def unknown_key(owner: str, key: object, known: Sequence[str]) -> InputError:
    hint = did_you_mean(str(key), known)
    choices = f"Choose from {', '.join(known)}." if known else "It has none."
    return InputError(f'{owner} has no table "{key}".{hint} {choices}')


def html_summary(title: str, lines: Iterable[str], rows: Sequence[Sequence[str]]) -> str:
    """A title, some sentences, and a table whose first row holds its headings. All is escaped."""
    parts = [f"<p><strong>{escape(title)}</strong></p>"]
    parts += [f"<p>{escape(line)}</p>" for line in lines if line]
    if len(rows) > 1:
        body = "".join(_row(row, "td") for row in rows[1:])
        parts.append(f"<table><thead>{_row(rows[0], 'th')}</thead><tbody>{body}</tbody></table>")
    return f"<div>{''.join(parts)}</div>"


def _row(cells: Sequence[str], tag: str) -> str:
    inner = "".join(f'<{tag} style="text-align: left">{escape(cell)}</{tag}>' for cell in cells)
    return f"<tr>{inner}</tr>"
