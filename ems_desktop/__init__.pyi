from .reports.combined.write import write_report as write_report
from .reports.events import export_log as export_log
from .reports.export import export as export
from .reports.export import formats as formats
