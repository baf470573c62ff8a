"""The studies and their settings, described for scripts and notebooks."""

import re
from dataclasses import dataclass
from typing import Any

from ems_core.base.fields import Description, describe
from ems_core.base.notebook import html_summary
from ems_core.base.vocabulary import Vocabulary
from ems_core.studies.catalogue import STUDIES
from ems_core.studies.study import Study


@dataclass(frozen=True)
class Setting:
    """One keyword of `run_study`."""

    name: str
    type: Any  # its annotation, such as `float | None`
    default: Any
    label: str
    help: str
    unit: str  # "share" is a fraction of 1
    choices: dict[str, str]  # each value that it takes, with its meaning; or empty
    low: float | None
    high: float | None


@dataclass(frozen=True, repr=False)
class StudyInfo:
    name: str  # for `run_study`, and the command
    question: str
    help: str
    services: tuple[str, ...]
    needs_scenario: bool
    settings: tuple[Setting, ...]

    def __repr__(self) -> str:
        return f"<Study {self.name!r}: {self.question}>"

    def _repr_html_(self) -> str:
        rows = [("Setting", "Type", "Default", "Meaning")]
        rows += [(s.name, _type_in_words(s), repr(s.default), s.help) for s in self.settings]
        return html_summary(f"{self.name}: {self.question}", [self.help], rows)


def list_studies() -> list[StudyInfo]:
    """Every study that `run_study` takes, with its settings."""
    return [_info(study) for study in STUDIES.values()]


def _info(study: Study) -> StudyInfo:
    words = Vocabulary(study.services[0])
    settings = [
        Setting(
            name=item.name,
            type=study.parameters.model_fields[item.name].annotation,
            default=item.default,
            label=item.label,
            help=_help(item),
            unit=item.unit,
            choices=dict(item.choices or {}),
            low=item.low,
            high=item.high,
        )
        for item in describe(study.parameters, words)
    ]
    return StudyInfo(
        name=study.name,
        question=words(study.question),
        help=words(study.help),
        services=study.services,
        needs_scenario=study.needs_scenario,
        settings=tuple(settings),
    )


def _help(item: Description) -> str:
    """A form's help reads on from the label beside it, so this starts with the label."""
    unit = "a share of 1" if item.unit == "share" else item.unit
    sentences = [f"{item.label} ({unit})." if unit else f"{item.label}.", item.help]
    if item.blank and not item.default:
        sentences.append(f"Left out: {item.blank}.")
    return " ".join(filter(None, sentences))


def _type_in_words(setting: Setting) -> str:
    if setting.choices:
        return " | ".join(map(repr, setting.choices))
    if isinstance(setting.type, type):
        return setting.type.__name__
    return re.sub(r"(?:\w+\.)+(?=\w)", "", str(setting.type))  # without the names of modules
