"""Generated rides and GPS logs with known parameters. None of this is real data."""

from collections import Counter
from datetime import datetime, timedelta

import numpy as np

from ems_core.history.rides import reasons

ACCELERATION, SPEED, B0, B1, B2, FREEDOM = 30.0, 52.0, 0.03, 0.02, 0.02, 5.0


def median_minutes(km):
    a, v = ACCELERATION / 60, SPEED / 60
    return np.where(km <= v * v / a, 2 * np.sqrt(km / a), v / a + km / v)


def ride_minutes(km, random):
    m = median_minutes(km)
    c = np.sqrt(B0 * (B2 + 1) + B1 * (B2 + 1) * m + B2 * m * m) / m
    return m * np.exp(c * random.standard_t(FREEDOM, np.shape(km)))


class _Vehicle:
    """Drives along a street grid, with a noisy fix every `step` seconds."""

    def __init__(self, name, kind, home, step, random):
        self.name, self.kind, self.step, self.random = name, kind, step, random
        self.at, self.now, self.rows = np.array(home, float), 0.0, []

    def fix(self, seconds, place, lights):
        x, y = place + self.random.normal(0, 0.004, 2)
        when = datetime(2025, 3, 13) + timedelta(seconds=round(seconds))
        lat, lon = 52.3 + y / 111.195, 4.9 + x / 68.0
        self.rows.append((self.name, self.kind, str(when), f"{lat:.6f}", f"{lon:.6f}", lights))

    def stand(self, minutes, lights="off", parked=False):
        for offset in (1, 60 * minutes - 30) if parked else np.arange(1, 60 * minutes, 30):
            self.fix(self.now + offset, self.at, lights)
        self.now += 60 * minutes

    def drive(self, goal, minutes, lights="off", jump=False):
        way = goal - self.at
        offsets = np.arange(self.random.uniform(1, self.step), 60 * minutes, self.step)
        for number, offset in enumerate(offsets):
            km = np.abs(way).sum() * offset / (60 * minutes)
            part = np.sign(way) * [min(km, abs(way[0])), max(km - abs(way[0]), 0)]
            off = 5 * (jump and number == len(offsets) // 2)
            self.fix(self.now + offset, self.at + part + off, lights)
        self.at, self.now = goal, self.now + 60 * minutes


def gps_log(rides=300, seed=1):
    """Rows with headings; the count of each outcome; and the true km and minutes of the rides."""
    random, counts, truth = np.random.default_rng(seed), Counter(), []
    rows = [("Vehicle", "Vehicle type", "Timestamp", "Latitude", "Longitude", "Lights")]
    for name, kind, step, east, jobs in (
        ("E1", "Engine", 10, 0.0, rides // 2),
        ("E2", "Engine", 20, 30.0, rides // 2),
        ("L1", "Ladder", 10, 0.0, 4),
    ):
        home = np.array([east, 0.0])
        car, own = _Vehicle(name, kind, home, step, random), Counter()
        for job in range(jobs):
            car.stand(90, parked=True)
            km, share = random.uniform(0.8, 7), random.uniform()
            goal = home + km * np.array([share, 1 - share]) * random.choice([-1, 1], 2)
            minutes = float(ride_minutes(km, random))
            if job % 10 == 1:  # the morning test, and a ride around the block
                car.stand(1, "on")
                car.stand(5)
                car.drive(home + 0.2, 1, "on")
                car.drive(home, 1)
                car.stand(30)
                own[reasons.TEST] += 2
            if job % 10 == 3:
                car.drive(goal, minutes, "on")
                car.drive(home, 2 * km)
                own[reasons.RECALL] += 1
                continue
            car.drive(goal, minutes, "on", jump=job % 10 == 5)
            own[reasons.JUMP if job % 10 == 5 else ""] += 1
            truth += [(km, minutes)] * (job % 10 != 5 and kind == "Engine")
            car.stand(4, "on", parked=False) if job % 2 else car.stand(40, parked=True)
            car.drive(home, 2 * km)
            own[reasons.RETURN] += 1
        car.stand(90, parked=True)
        counts += own if kind == "Engine" else Counter({reasons.FILTERED: own.total()})
        rows += car.rows
    return rows, counts, np.array(truth)


def write(path, rows):
    path.write_text("".join(",".join(row) + "\n" for row in rows))
    return path
