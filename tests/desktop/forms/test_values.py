import pytest
from hypothesis import given
from hypothesis import strategies as st

from ems_core.base.errors import InputError
from ems_core.base.fields import Model, describe, field
from ems_desktop.forms.values import UNSURE, from_text, to_text


class Sample(Model):
    minutes: float = field(1.0, "Time", unit="min")
    share: float = field(0.5, "Share", unit="share")
    count: int = field(1, "Count")


MINUTES, SHARE, COUNT = describe(Sample)


@pytest.mark.parametrize(
    ("item", "text", "value"),
    [
        *[(MINUTES, text, 1.5) for text in ("1,5", " 1.5 ", "1:30", "1,5 min", "15e-1", "1.500")],
        *[(MINUTES, text, 1234.5) for text in ("1.234,5", "1,234.5", "1 234,5", "1'234.5")],
        (MINUTES, "0,125", 0.125),
        (MINUTES, "−2", -2),
        (SHARE, "7", 0.07),
        (SHARE, "62,5 %", 0.625),
        *[(COUNT, text, 2_000_000) for text in ("2,000,000", "2.000.000", "2e6", "2000000.0")],
        (COUNT, "200,000", 200_000),
        (COUNT, str(2**63 - 1), 2**63 - 1),
    ],
)
def test_numbers_are_read_as_people_write_them(item, text, value):
    assert from_text(item, text) == value


@pytest.mark.parametrize(
    "text", ["", "abc", "nan", "inf", "1e999", "1,2,3", "1 2", "1,500", "1.2.3"]
)
def test_what_is_not_clearly_a_number_is_refused(text):
    with pytest.raises(InputError):
        from_text(MINUTES, text)


def test_a_doubtful_number_follows_the_mark_it_is_given():
    assert (from_text(MINUTES, "1,500", ","), from_text(MINUTES, "1,500", ".")) == (1.5, 1500)
    with pytest.raises(InputError, match=r"1500 or 1\.5"):
        from_text(MINUTES, "1.500", UNSURE)
    with pytest.raises(InputError, match="whole"):
        from_text(COUNT, "2,5")


@given(st.floats(-1e12, 1e12), st.sampled_from([MINUTES, SHARE]))
def test_exact_text_reads_back_as_the_same_number(value, item):
    assert from_text(item, to_text(item, value, exact=True)) == value
