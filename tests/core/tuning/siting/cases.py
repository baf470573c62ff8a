from tests.regions import small_region

REGION = small_region(3, stations=6, zones=30, units=5)
KINDS = [
    {"name": "Urgent", "share": 0.7, "target_minutes": 7},
    {"name": "Routine", "share": 0.3, "target_minutes": 30},
]
SHIFTS = small_region(3, stations=6, units=6, demand={"calls_per_hour": 1.5, "call_types": KINDS})
SHIFTS = SHIFTS.changed(
    fleet=[
        unit.changed(shift="Daily 8-20" if n % 3 == 1 else "")
        for n, unit in enumerate(SHIFTS.fleet)
    ]
)
