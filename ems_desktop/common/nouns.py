"""What the scenario's tables and their rows are called: templates for a service's words."""

ROW = {"stations": "{station}", "zones": "{zone}", "hospitals": "{hospital}", "fleet": "{unit}"}
A_ROW = {
    "stations": "{a_station}",
    "zones": "{a_zone}",
    "hospitals": "{a_hospital}",
    "fleet": "{a_unit}",
}
TABLE = {
    "stations": "{Stations}",
    "zones": "{Zones}",
    "hospitals": "{Hospitals}",
    "fleet": "{Fleet|Engineers}",
}
