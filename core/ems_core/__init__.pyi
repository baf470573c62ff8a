from .base.errors import Cancelled as Cancelled
from .base.errors import InputError as InputError
from .base.progress import Progress as Progress
from .files.compliance.read import read_tables as read_tables
from .files.load import load_scenario as load_scenario
from .files.project.file import open_project as open_project
from .files.project.file import save_project as save_project
from .results.project import Project as Project
from .results.result import Result as Result
from .scenario import ComplianceTable as ComplianceTable
from .scenario import Scenario as Scenario
from .studies.catalogue import run_study as run_study
from .studies.listing import list_studies as list_studies
from .studies.repeat import rerun as rerun
from .studies.simulate.own_policy import simulate_policy as simulate_policy
from .studies.watch import watch as watch
from .travel.roads import Route as Route
from .travel.roads import route as route

__version__: str
