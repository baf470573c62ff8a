"""What a kept result is called in lists."""

from ems_core.results.project import KeptResult, Project


def result_name(project: Project, kept: KeptResult) -> str:
    """Numbered, because two runs of a study share a title."""
    number = [other is kept for other in project.results].index(True) + 1
    source = kept.result.provenance
    scenario = project.scenarios.get(kept.scenario_key)
    parts = [f"{number}. {kept.result.title}"]
    if scenario is None or len(project.scenarios) > 1:
        parts.append(source.scenario if scenario is None else scenario.name)
    parts.append(f"{source.created.day} {source.created:%b %H:%M}")
    return " · ".join(parts) + (" (out of date)" if project.is_out_of_date(kept) else "")
