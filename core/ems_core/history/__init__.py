"""What a service has recorded: its calls, and the models fitted to them."""

# The list of studies imports the parameters here, which build on it: it has to load first.
import ems_core.studies  # noqa: F401
