"""A result as one web page that needs no other file and no network."""

import json
from collections.abc import Iterator
from html import escape
from importlib.resources import files
from string import Template

from ems_core.base.vocabulary import Vocabulary
from ems_core.base.words import show
from ems_core.results.parts import CardSet, Chart, Sheet, Table
from ems_core.results.result import Result
from ems_desktop.reports import chart as drawing
from ems_desktop.reports import content
from ems_desktop.reports.cards import flat_table
from ems_desktop.reports.levels import changes_table, heading, levels_of
from ems_desktop.reports.web.maps import map_figures

_MOST_ROWS = 5_000
_CHART_WIDTH = 480


def html_text(result: Result) -> str:
    findings = "\n".join(_findings(result))
    if result.sheets or result.card_sets:
        findings = f"<details id='evidence'><summary>Evidence</summary>{findings}</details>"
    sheets = [_sheet(sheet, len(result.sheets) > 1) for sheet in result.sheets]
    sheets += [_cards(cards, len(result.card_sets) > 1) for cards in result.card_sets]
    if result.card_sets:
        sheets.append(files("ems_desktop.reports.web").joinpath("cards.html").read_text("utf-8"))
    scenario = content.scenario_name(result)
    page = Template(files("ems_desktop.reports.web").joinpath("page.html").read_text("utf-8"))
    return page.substitute(
        title=escape("Compliance table" if result.sheets else result.title),
        scenario=escape(scenario),
        warning=content.FICTIONAL if result.provenance.fictional else "",
        body="\n".join([*sheets, findings]),
        footer=escape(f"{scenario} · {content.details(result, content.targets(result))}"),
    )


def _sheet(sheet: Sheet, one_of_several: bool) -> str:
    """The script shows a level from `data-levels`, where a post is a number into `names`."""
    levels = levels_of(sheet)
    numbers = {post: None for level in levels for post in level.posts}
    index = {post: number for number, post in enumerate(numbers)}
    words = Vocabulary(sheet.service)
    data = {
        "noun": words("{unit}"),
        "names": [str(post) for post in index],
        "posts": [[index[post] for post in level.posts] for level in levels],
    }
    packed = escape(json.dumps(data, separators=(",", ":")))
    buttons = "".join(
        f"<button type='button' aria-pressed='false'>{level.available_units}</button>"
        for level in levels
    )
    title = f"<h2>{escape(heading(sheet))}</h2>" if sheet.title or one_of_several else ""
    return f"""<section class="sheet" data-levels="{packed}">
{title}
<p class="ask"><strong>{words("How many {units} are available?")}</strong>
<span>Click, type the number, or use the arrow keys.</span></p>
<div class="picker" role="group" aria-label="{words("Available {units}")}">{buttons}</div>
<div class="level" aria-live="polite"></div>
<noscript>{_table(changes_table(sheet, "What each level adds to the one below"))}</noscript>
<ul class="rules">{"".join(f"<li>{escape(rule)}</li>" for rule in sheet.rules)}</ul>
</section>"""


def _cards(cards: CardSet, one_of_several: bool) -> str:
    """The script in cards.html shows a card's row from `data-cards`."""
    options = "".join(f"<option>{escape(card.title)}</option>" for card in cards.cards)
    hidden = "" if any(card.zones for card in cards.cards) else " style='display: none'"
    return f"""<section class="cards" data-cards="{escape(cards.model_dump_json())}">
{f"<h2>{escape(cards.title)}</h2>" if one_of_several else ""}
<div class="choose"><label>{escape(cards.card_label)}<select>{options}</select></label>
<label{hidden}>Or find it by zone<input type="search" placeholder="Zone id or name"></label></div>
<div class="found" aria-live="polite"></div>
<p class="ask"><strong>{escape(cards.case_label)}</strong></p>
<div class="picker" role="group" aria-label="{escape(cards.case_label)}"></div>
<div class="card" aria-live="polite"></div>
<noscript>{_table(flat_table([cards]))}</noscript>
<ul class="rules">{"".join(f"<li>{escape(rule)}</li>" for rule in cards.rules)}</ul>
</section>"""


def _findings(result: Result) -> Iterator[str]:
    yield f"<p class='summary'>{escape(result.summary)}</p>"
    yield from map(_table, content.figure_tables(result))
    yield f"<div class='charts'>{''.join(map(_chart, result.charts))}</div>"
    yield f"<div class='maps'>{''.join(map_figures(result))}</div>"
    yield from map(_table, result.tables)
    if result.notes:
        yield f"<h3>Notes</h3><ul>{''.join(f'<li>{escape(n)}</li>' for n in result.notes)}</ul>"
    for table in content.zone_tables(result):
        yield f"<details><summary>Values {table.title.lower()}</summary>{_table(table)}</details>"
    yield _table(content.provenance_table(result))


def _table(table: Table) -> str:
    looks = ["" if column.format == "text" else " class='number'" for column in table.columns]
    columns = list(zip(table.columns, looks, strict=True))
    header = "".join(f"<th{look}>{escape(column.label)}</th>" for column, look in columns)
    rows = "\n".join(
        "<tr>"
        + "".join(
            f"<td{look}>{escape(show(cell, column.format))}</td>"
            for cell, (column, look) in zip(row, columns, strict=True)
        )
        + "</tr>"
        for row in table.rows[:_MOST_ROWS]
    )
    more = len(table.rows) - _MOST_ROWS
    return (
        f"<h3>{escape(table.title)}</h3><div class='wide'><table><thead><tr>{header}</tr></thead>"
        f"<tbody>{rows}</tbody></table></div>"
        + (f"<p>{more:,} more rows are in the xlsx and CSV.</p>" if more > 0 else "")
    )


def _chart(chart: Chart) -> str:
    shapes, height = drawing.draw(chart, _CHART_WIDTH)
    return (
        f"<figure><h3>{escape(chart.title)}</h3>"
        f'<svg role="img" aria-label="{escape(chart.title)}" font-size="{drawing.FONT_SIZE}" '
        f'viewBox="0 0 {_CHART_WIDTH} {height:.0f}">{"".join(map(_shape, shapes))}</svg></figure>'
    )


def _shape(shape: drawing.Shape) -> str:
    if isinstance(shape, drawing.Label):
        return (
            f'<text x="{shape.x:.1f}" y="{shape.y + 3:.1f}" text-anchor="{shape.anchor}">'
            f"{escape(shape.text)}</text>"
        )
    grey = "#" + f"{round(255 * shape.grey):02x}" * 3
    if isinstance(shape, drawing.Box):
        return (
            f'<rect x="{shape.x:.1f}" y="{shape.y:.1f}" width="{shape.width:.1f}" '
            f'height="{shape.height:.1f}" fill="{grey}" stroke="#000" stroke-width="0.5"/>'
        )
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in shape.points)
    return (
        f'<polyline points="{points}" fill="none" stroke="{grey}" stroke-width="{shape.width}" '
        f'stroke-dasharray="{" ".join(map(str, shape.dash)) or "none"}"/>'
    )
