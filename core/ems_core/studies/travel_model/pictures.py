"""The charts of a fitted travel model."""

import numpy as np

from ems_core.base.arrays import Floats
from ems_core.history.rides.choices import METHODS
from ems_core.history.rides.fits import Fits
from ems_core.results.parts import Chart, Series
from ems_core.travel.fit.quality import qq_points

_DOTS = 600


def _series(label: str, x: Floats, y: Floats, line: bool = False) -> Series:
    return Series(label=label, x=x.round(3).tolist(), y=y.round(3).tolist(), line=line)


def charts_of(fits: Fits) -> tuple[Chart, ...]:
    km, minutes, fit = fits.km, fits.minutes, fits.chosen.fit
    # The few furthest and slowest rides would squeeze the rest into a corner.
    far, slow = (np.quantile(values, 0.99, method="higher") for values in (km, minutes))
    shown = np.flatnonzero((km <= far) & (minutes <= slow))
    shown = shown[:: 1 + len(shown) // _DOTS]
    dots = _series(f"Rides ({len(shown):,} of {len(km):,})", km[shown], minutes[shown])
    grid = np.linspace(np.sqrt(km.min()), np.sqrt(far), 60) ** 2
    across = f"Distance {'driven' if fits.distance == 'driven' else 'in a straight line'} (km)"

    def over_rides(key: str, title: str, lines: list[Series]) -> Chart:
        return Chart(
            key=key,
            title=title,
            kind="points",
            x_label=across,
            y_label="Driving time (min)",
            series=(dots, *lines),
        )

    curves = [
        _series(METHODS[m], grid, t.fit.quantile(grid, 0.5), True) for m, t in fits.models.items()
    ]
    shares = {"Half are quicker": 0.5, "9 in 10 are quicker": 0.9, "1 in 10 is quicker": 0.1}
    band = [_series(words, grid, fit.quantile(grid, s), True) for words, s in shares.items()]
    expected, found = qq_points(fit, km, minutes)
    ends = expected[[0, -1]]
    return (
        over_rides("fits", "The three fits over the rides", curves),
        over_rides("spread", "The chosen model's spread", band),
        Chart(
            key="qq_plot",
            title="Does the spread fit? (QQ plot)",
            kind="points",
            x_label="Expected deviation from the median (Student's t)",
            y_label="Deviation of the rides",
            series=(_series("Rides", expected, found), _series("A perfect fit", ends, ends, True)),
        ),
    )
