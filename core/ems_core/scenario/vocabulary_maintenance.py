"""What a maintenance service calls things. See `vocabulary`."""

_NOUNS = {
    "zone": "machine",
    "station": "base",
    "unit": "engineer",
    "crew": "engineer",
    "call": "failure",
    "incident": "failure",
    "hospital": "warehouse",
    "fleet": "team",
    "move-up": "relocation",
}
# Here the same words mean something else.
_KEPT = (
    "time unit",
    "time units",
    "unit of time",
    "units of time",
    "check their unit",
    "give the unit",
    "the right unit",
    "check unit and",
    "if the unit is right",
    "too close to call",
    "time zone",
    "covered demand",
    "calls it",
    "calls for",
)

# In lower case. The longest that fits is used, and no replacement may need rewording itself.
PHRASES = {
    **_NOUNS,
    **{f"{old}s": f"{new}s" for old, new in _NOUNS.items()},
    **{phrase: phrase for phrase in _KEPT},
    "results call it": "results call it",
    "calls or inhabitants": "failure rates",
    "call received": "failure reported",
    "call was received": "failure was reported",
    "call handling": "taking the report",
    "call signs": "names",
    "answers a call": "goes to a failure",
    "demand": "failure rate",
    "any demand": "a failure rate",
    "demand but no": "failures but no",
    "no demand": "no failure rates",
    "of demand": "of failures",
    "of demand lies": "of failures lie",
    "of all demand": "of all failures",
    "fleet size": "team size",
    "stations and fleet": "bases and engineers",
    "fleet file": "file of engineers",
    "in a zone": "at a machine",
    "in the zone": "at the machine",
    "in zone": "at machine",
    "in zones": "at machines",
    "moving up": "relocating",
    "move up": "relocate",
    "moves up": "relocates",
    "on scene": "on site",
    "on scene at": "working on",
    "time on scene": "repair time",
    "left scene": "left site",
    "demand levels": "levels of failures",
    "of the demand lies": "of the failures lie",
    "a scene": "a machine",
    "turnout": "preparation",
    "driving with sirens": "driving",
    "speed with sirens": "driving speed",
    "speeds with sirens": "speeds",
    "this, without sirens": "this",
    "with sirens": "on the way to a failure",
    "without sirens": "at relocation speed",
    "professional": "open",
    "mutual aid": "outside help",
}

# Labels and help that changing words does not put right, by model and field.
FIELDS = {
    "Zone.demand": ("Failure rate", "Such as failures a year; only the proportions count."),
    "Unit.id": ("Engineer", "A name or number."),
    "Unit.type": ("Type", "Such as a skill. Leave it blank if anyone can do any repair."),
    "Station.turnout_minutes": ("Preparation", "Before leaving, added to the pre-travel time."),
    "Station.zone": ("At machine", "The machine whose travel times it uses, if it has none."),
    "Hospital.zone": ("At machine", "The machine whose travel times it uses, if it has none."),
    "Settings.demand": ("Failures", ""),
    "Demand.calls_per_hour": ("Failures per hour", "In the whole network, with all machines up."),
    "Travel.no_siren_speed": ("Relocation speed", "As a share of the speed towards a failure."),
    "Travel.roads": ("Road speeds", "Used where roads are loaded."),
    "SweepParameters.unit_type": ("Type to add or remove", "Sizes still count the whole team."),
}

# Fields that are not offered: of one model, or of any. A form shows one that holds a value.
NEEDLESS = frozenset(
    {
        "Zone.risk",
        "Station.volunteer",
        "Demand.sizes",
        "Demand.area_sizes",
        "Demand.call_types",
        "Response.when_all_busy",
        "Response.mutual_aid_minutes",
        "Work.handover",
        "Work.durations",
        "sirens",
        "transport_share",
        "move_volunteers",
        "divert",
        "major_units",
        "few_units",
        "neighbourhood",
        "willingness",
        "threshold",
        "most_units",
    }
)
NEEDLESS_CHOICES = frozenset({"move-up", "kolesar-walker", "current-practice", "unpreparedness"})

# Fields that no other service is offered.
OWN = frozenset({"Hospital.parts", "Operating.busy_minutes"})
