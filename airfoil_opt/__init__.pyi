# The public names. `__init__.py` reads this list, and imports each on first use.

from . import search as search
from .aero.polars import Polar as Polar
from .api.editing import edit_airfoil as edit_airfoil
from .api.optimizing import improve as improve
from .api.optimizing import optimize as optimize
from .api.progress import Progress as Progress
from .api.studies import compare as compare
from .api.studies import export_polars as export_polars
from .api.studies import polar as polar
from .api.studies import rank as rank
from .api.wings import wing as wing
from .case.case import Case as Case
from .case.case import load_case as load_case
from .case.mapping import make_case as make_case
from .errors import AirfoilOptError as AirfoilOptError
from .errors import InputError as InputError
from .errors import SolverError as SolverError
from .errors import StorageError as StorageError
from .formats.export import export_airfoil as export_airfoil
from .formats.loading import load_airfoil as load_airfoil
from .formats.reader import make_airfoil as make_airfoil
from .geometry.airfoil import Airfoil as Airfoil
from .problem.result import Result as Result
from .run.run_files import save_result as save_result
from .storage.loading import load_result as load_result
from .study.comparison.comparison import Comparison as Comparison
from .study.ranking.ranking import Ranking as Ranking
from .study.wing.study import WingStudy as WingStudy

__version__: str
