"""Every name that `import termdb` offers.

To make a name public, add one line under its subject. docs/api.md follows the order of this file.
"""

# ruff: noqa: I001

# Subject: Configurations, terms and ions
from termdb.api.counting import parse as parse
from termdb.api.counting import ion as ion
from termdb.notation.configuration import Configuration as Configuration
from termdb.notation.subshell import Subshell as Subshell
from termdb.notation.superconfiguration import Superconfiguration as Superconfiguration
from termdb.notation.superconfiguration import Shell as Shell
from termdb.notation.supershell import Supershell as Supershell
from termdb.notation.relativistic import Subconfiguration as Subconfiguration
from termdb.notation.term import Term as Term
from termdb.notation.ion import Ion as Ion

# Subject: States, terms and levels
from termdb.api.counting import compute as compute
from termdb.api.counting import compute_many as compute_many
from termdb.api.counting import seniority as seniority
from termdb.api.counting import jj_levels as jj_levels
from termdb.api.counting import subconfiguration_levels as subconfiguration_levels
from termdb.engine.counts.two_momenta import shell as shell
from termdb.engine.counts.statistics import Statistics as Statistics
from termdb.engine.counts.results import Projections as Projections
from termdb.engine.counts.results import Terms as Terms
from termdb.engine.counts.results import Levels as Levels

# Subject: Lines
from termdb.api.transitions import count_lines as count_lines
from termdb.api.transitions import lines as lines
from termdb.api.transitions import lines_jj as lines_jj
from termdb.api.transitions import lines_many as lines_many
from termdb.api.routines import routine as routine
from termdb.engine.lines.lookup_table import subshells as subshells
from termdb.engine.lines.one_array import TransitionArray as TransitionArray
from termdb.notation.transitions import ArrayRow as ArrayRow

# Subject: Labels
from termdb.api.naming import labels as labels
from termdb.api.naming import check_label as check_label
from termdb.notation.labels.label import Label as Label
from termdb.engine.labels.listing import Labels as Labels

# Subject: Models
from termdb.api.modelling import model as model
from termdb.api.modelling import excite as excite
from termdb.selection.excitation import Excitation as Excitation
from termdb.jobs.model.model import Model as Model
from termdb.jobs.model.counts import Blocks as Blocks
from termdb.jobs.model.counts import ModelTerms as ModelTerms

# Subject: Files of levels
from termdb.api.files import coverage as coverage
from termdb.jobs.coverage.counts import Coverage as Coverage
from termdb.jobs.coverage.counts import ConfigurationCoverage as ConfigurationCoverage
from termdb.jobs.coverage.missing import LevelsOfJ as LevelsOfJ
from termdb.jobs.coverage.labels import LabelCheck as LabelCheck
from termdb.jobs.coverage.labels import WrongLabel as WrongLabel
from termdb.jobs.coverage.missing import MissingLabels as MissingLabels
from termdb.jobs.coverage.missing import ConfigurationMissingLabels as ConfigurationMissingLabels
from termdb.api.files import inspect as inspect
from termdb.jobs.inspection import Inspection as Inspection
from termdb.formats.tables.layout import Layout as Layout
from termdb.formats.tables.layout import ColumnDescription as ColumnDescription
from termdb.formats.tables.layout import Dialect as Dialect
from termdb.formats.tables.layout import Guess as Guess

# Subject: Comparing and drawing level lists
from termdb.api.comparing import compare as compare
from termdb.jobs.compare.comparison import Comparison as Comparison
from termdb.jobs.compare.comparison import PairTotals as PairTotals
from termdb.jobs.compare.pairs import LevelPair as LevelPair
from termdb.jobs.compare.pairs import MatchedBy as MatchedBy
from termdb.db.lists.level import ListLevel as ListLevel
from termdb.pictures import diagram as diagram
from termdb.jobs.compare.columns import LevelDiagram as LevelDiagram
from termdb.jobs.compare.columns import DiagramColumn as DiagramColumn

# Subject: Databases
from termdb.api.databases import connect as connect
from termdb.api.databases import register as register
from termdb.jobs.database import Database as Database
from termdb.jobs.add.populate import Added as Added
from termdb.jobs.arrays.fill import ArraysAdded as ArraysAdded
from termdb.jobs.load.storing import Loaded as Loaded
from termdb.jobs.load.differences import Replacement as Replacement
from termdb.jobs.load.restoring import Restored as Restored
from termdb.db.maintenance.removal import Removed as Removed
from termdb.jobs.copying import Copied as Copied
from termdb.db.reading.repository import Status as Status
from termdb.jobs.verify.results import Verification as Verification
from termdb.jobs.verify.results import Problem as Problem
from termdb.db.reading.streams import ViewStream as ViewStream

# Subject: Web pages
from termdb.web.server import serve as serve
from termdb.web.server import WebServer as WebServer

# Subject: Statistics and series
from termdb.api.counting import projections as projections
from termdb.api.counting import series as series
from termdb.engine.paper.formula import formula as formula
from termdb.engine.paper.closed_forms import generating_function as generating_function
from termdb.engine.paper.closed_forms import weyl_paldus as weyl_paldus
from termdb.engine.paper.closed_forms import operation_counts as operation_counts
from termdb.engine.counts.moments import cumulants_from_moments as cumulants_from_moments
from termdb.engine.counts.moments import moments_from_cumulants as moments_from_cumulants
from termdb.engine.paper.series import Series as Series

# Subject: Tables
from termdb.common.table import Table as Table
from termdb.common.table import Column as Column
from termdb.common.table import Kind as Kind

# Subject: Errors and warnings
from termdb.errors import TermdbError as TermdbError
from termdb.errors import InputError as InputError
from termdb.errors import NotationError as NotationError
from termdb.errors import LimitError as LimitError
from termdb.errors import FileFormatError as FileFormatError
from termdb.errors import NotStoredError as NotStoredError
from termdb.errors import MissingOrderError as MissingOrderError
from termdb.errors import MissingExtraError as MissingExtraError
from termdb.errors import DatabaseError as DatabaseError
from termdb.errors import SchemaError as SchemaError
from termdb.errors import NoSchemaError as NoSchemaError
from termdb.errors import TermdbWarning as TermdbWarning
