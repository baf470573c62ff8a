"""The headings under which each field is commonly found."""

from dataclasses import dataclass

from ems_core.base.fields import describe
from ems_core.base.vocabulary import say
from ems_core.scenario.places import ROW_TYPES


@dataclass(frozen=True)
class Field:
    """Headings are compared in lower case, without spaces, punctuation or a time unit.

    `tiers` go from the surest names to the least sure. Two columns in one tier are a question
    for the planner. `words` also match inside a longer heading, such as "Calls 2024".
    """

    name: str
    label: str  # a template: see `vocabulary`
    tiers: tuple[frozenset[str], ...]
    words: frozenset[str] = frozenset()


def known_as(name: str, label: str, *tiers: str, words: str = "") -> Field:
    return Field(name, label, tuple(frozenset(t.split()) for t in tiers), frozenset(words.split()))


def _each(nouns: str, endings: str) -> str:
    return " ".join(noun + ending for noun in nouns.split() for ending in endings.split())


STATION = (
    "station stn base post firestation ambulancestation emsstation firehouse hall depot site "
    "facility baselocation standplaats kazerne wache caserne estacion"
)
ZONE = "zone area cell node demandpoint demandzone tract censustract grid gebied vak"
_POSTCODE = "postalcode postcode zip zipcode pc pc4 pc6 plz"
HOSPITAL = "hospital facility ziekenhuis krankenhaus hopital"
UNIT = "unit ambulance vehicle engine appliance apparatus truck voertuig eenheid fahrzeug"
_NUMBER = "code number no nr num index nummer"
_ROW_NUMBER = "objectid fid oid gid"
_NAME = "name naam nom nombre"
_COUNT = (
    "units ambulances vehicles engines appliances count fleet aantal unitcount vehiclecount "
    + _each("numberof noof num n", "units ambulances vehicles engines")
)
LONGITUDE = "longitude lon long lng lengtegraad langengrad longitud"
LATITUDE = "latitude lat breedtegraad breitengrad latitud"
_X = "x xcoord xcoordinate coordx pointx centroidx easting east utmeasting utmx rdx xrd xm xkm"
_Y = "y ycoord ycoordinate coordy pointy centroidy northing north utmnorthing utmy rdy yrd ym ykm"


def _place(nouns: str, also: str = "") -> list[Field]:
    ids = (
        _each(nouns, "id"),
        "id",
        f"{_NUMBER} geoid {_each(nouns, _NUMBER)}",
        f"{nouns} {_each(nouns, 's')}",
        also,
        f"{_NAME} {_each(nouns, 'name')}",
        _ROW_NUMBER,
    )
    return [
        known_as("id", "Id", *ids),
        known_as("name", "Name", _each(nouns, "name"), _NAME, "label", nouns, words="name"),
        known_as("x", "Longitude or X", LONGITUDE, _X, words="longitude lon lng easting"),
        known_as("y", "Latitude or Y", LATITUDE, _Y, words="latitude lat northing"),
        known_as(
            "geometry",
            "Point or outline",
            "outline wkt geometry geom thegeom wktgeom",
            "point polygon multipolygon shape coordinates latlon latlong latlng location",
        ),
    ]


_IN_ZONE = known_as("zone", "{Zone}", f"{ZONE} {_each(ZONE, 'id ' + _NUMBER)}", _POSTCODE)
_WHEN = "time datetime dttm timestamp at"
_HOME = f"{STATION} home homestation homebase"
_KNOWN: dict[str, list[Field]] = {
    "roads": [
        known_as(
            "class",
            "Road class",
            "highway fclass roadclass rdclass streetclass funcclass functionalclass mtfcc",
            "class classification roadclassification roadtype category hierarchy",
            "type kind",
        ),
        known_as(
            "speed",
            "Speed",
            "speed speedkmh speedkph speedmph kmh kph mph avgspeed averagespeed",
            "maxspeed speedlimit speedlim spdlimit postedspeed snelheid",
            words="speed",
        ),
        known_as("one_way", "One-way", "oneway onewaydir", "traveldir trafdir flow"),
        known_as("geometry", "Line", "geometry", "wkt geom thegeom wktgeom shape line"),
    ],
    "stations": [
        *_place(STATION),
        _IN_ZONE,
        known_as(
            "capacity",
            "Capacity",
            "capacity cap bays capaciteit kapazitat "
            + _each("max maximum", "units vehicles ambulances"),
            words="capacity",
        ),
        known_as(
            "turnout_minutes",
            "{Turnout}",
            "turnout turnouttime chute chutetime uitruktijd ausruckzeit mobilisationtime",
            words="turnout",
        ),
        known_as(
            "volunteer",
            "Volunteer or professional",
            "volunteer volunteers isvolunteer vrijwillig retained oncall",
            "professional isprofessional career fulltime wholetime",
            "staffing crew crewing crewtype staffingtype dutysystem type stationtype kind",
            words="volunteer",
        ),
        known_as("units", "{Units} based here", _COUNT),
    ],
    "zones": [
        *_place(ZONE, _POSTCODE + " district neighbourhood neighborhood"),
        known_as(
            "demand",
            "{Demand}",
            "demand",
            "weight calls incidents population pop inhabitants residents callvolume callrate "
            "inwoners einwohner habitants meldingen einsatze",
            words="demand calls incidents population pop inhabitants residents inwoners",
        ),
        known_as(
            "target_minutes",
            "Own target",
            "target targettime responsetarget responsetimetarget norm normtijd hilfsfrist",
            words="target",
        ),
        known_as(
            "risk",
            "Risk weight",
            "risk riskweight riskfactor riskscore riskindex riskmultiplier hazardweight "
            "risico risicogewicht risicofactor risiko risikofaktor risque riesgo",
        ),
    ],
    "boundary": _place(ZONE)[4:],
    "hospitals": [*_place(HOSPITAL), _IN_ZONE],
    "fleet": [
        known_as(
            "station",
            "Home {station}",
            _each(_HOME, "id"),
            f"{_HOME} {_each(_HOME, _NUMBER)}",
            _each(_HOME, "name s") + " location",
            words="station base",
        ),
        known_as(
            "id",
            "{Unit}",
            _each(UNIT, "id"),
            "callsign",
            f"{UNIT} {_each(UNIT, _NUMBER)}",
            "id",
            _NUMBER,
            f"{_NAME} {_each(UNIT, 'name')}",
        ),
        known_as("units", "Number of {units}", _COUNT + " quantity qty"),
        known_as(
            "type",
            "{Unit} type",
            f"{_each(UNIT + ' resource', 'type')} typeofunit voertuigtype fahrzeugtyp",
            "type typ soort",
            "capability level levelofcare carelevel servicelevel class category kind role "
            + _each(UNIT, "class category kind level"),
        ),
        known_as(
            "shift",
            "Shift",
            "shifthours shifttime shifttimes dutyhours onduty operatinghours hoursofoperation",
            "shift shifts unitshift shiftpattern dienst schicht",
            "hours schedule roster rota availability",
        ),
        known_as(
            "shift_start",
            "Shift starts",
            "shiftstart shiftstarts shiftstarttime startofshift dutystart onduty",
            "start starts starttime starthour begin from on timeon",
        ),
        known_as(
            "shift_end",
            "Shift ends",
            "shiftend shiftends shiftendtime endofshift dutyend offduty",
            "end ends endtime endhour finish finishtime stop to until off timeoff",
        ),
        known_as("days", "Days", "shiftdays dutydays daysofweek dayofweek weekdays", "days day"),
    ],
    "calls": [
        known_as(
            "time",
            "Time of the {call}",
            f"received timereceived datetimereceived {_each('received callreceived', _WHEN)} "
            "callreceived timeofcall",
            _each("call incident alarm event", _WHEN),
            f"{_WHEN} dateandtime tijd tijdstip zeit uhrzeit heure hora",
            f"created {_each('created create start', _WHEN)} timeofday elapsed elapsedtime t",
            "seconds minutes hours",
            f"reported logged raised {_each('reported logged raised failure', _WHEN)}",
            words="received timestamp epoch",
        ),
        known_as(
            "date",
            "Date, if separate",
            "datereceived dateofcall " + _each("received call incident alarm event", "date"),
            "date datum fecha",
        ),
        known_as("zone", "{Zone}", _each(ZONE, "id"), f"{ZONE} {_each(ZONE, _NUMBER)}", _POSTCODE),
        *_place(ZONE)[2:],
        known_as(
            "priority",
            "Priority",
            "priority prio callpriority prioritycode urgency urgentie prioriteit prioritat",
            words="priority",
        ),
        known_as(
            "call_type",
            "{Call} type",
            "calltype incidenttype eventtype typeofcall",
            "type category callcategory kind",
        ),
        known_as(
            "units",
            "{Units} needed",
            _each("units vehicles engines ambulances", "needed required sent dispatched"),
            "units size incidentsize unitcount " + _each("numberof noof num n", "units vehicles"),
        ),
        known_as(
            "on_scene_minutes",
            "{Time_on_scene}",
            "onsceneduration sceneduration",
            "onscene timeonscene onscenetime scenetime scene timeatscene",
        ),
        known_as(
            "transported",
            "Taken to hospital",
            "transported transport conveyed takentohospital tohospital patienttransported",
        ),
        known_as(
            "handover_minutes",
            "Handover",
            "handover handovertime handoverduration offload offloadtime",
            "timeathospital athospital hospitaltime turnaround turnaroundtime",
        ),
        known_as(
            "response_minutes",
            "Recorded response",
            "response responsetime recordedresponse responseinterval responstijd",
        ),
        known_as(
            "id",
            "{Call} id",
            _each("incident", "id number no nr num"),
            _each("call event cad", "id number no nr num"),
            "id",
        ),
    ],
    "travel_times": [
        known_as(
            "origin",
            "From",
            "from origin source start van von o inputid "
            + _each("from origin source start o", "id zone station node name code"),
            f"{STATION} {_each(STATION, 'id name ' + _NUMBER)}",
        ),
        known_as(
            "destination",
            "To",
            "to destination dest target end naar nach d "
            + _each("to destination dest target end d", "id zone station node name code"),
            f"{ZONE} {_POSTCODE} {_each(ZONE, 'id name ' + _NUMBER)}",
        ),
        known_as(
            "time",
            "Travel time",
            "time traveltime drivetime drivingtime duration totaltime totaltraveltime travel tt "
            "reistijd rijtijd fahrzeit seconds minutes hours",
            "totalcost",
            "cost value",
            words="time duration seconds minutes",
        ),
    ],
}
_NOT_FROM_FILES = {"moved", "outline"}
_NOUNS = {
    "call type": "{call} type",
    "demand": "{demand}",
    "on scene": "{on scene|repair time}",
    "station": "{station}",
    "turnout": "{turnout}",
    "units": "{units}",
    "zone": "{zone}",
}


def field_noun(name: str) -> str:
    """A field's name within a sentence, in the service's own word if it has one."""
    return say(_NOUNS[name]) if name in _NOUNS else name


def fields_of(role: str) -> list[Field]:
    """The fields of one kind of table. Those with no list of names go by their own name."""
    known = _KNOWN[role]
    taken = {field.name for field in known} | _NOT_FROM_FILES
    noun = "unit" if role == "fleet" else role.removesuffix("s")
    others = []
    for item in describe(ROW_TYPES[role]) if role in ROW_TYPES else []:
        if item.name not in taken:
            name = item.name.removesuffix("_minutes").replace("_", "")
            label = "".join(item.label.casefold().split())
            others.append(known_as(item.name, item.label, f"{name} {noun}{name}", label))
    return known + others
