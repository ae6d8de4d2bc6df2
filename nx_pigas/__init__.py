"""With dampers on these nodes, does this network settle whatever its masses and springs are?"""

from nx_pigas import solvers, steps
from nx_pigas.analysis import *
from nx_pigas.chord_coloring import *
from nx_pigas.coloring import *
from nx_pigas.exceptions import *
from nx_pigas.forcing import *
from nx_pigas.reduction import *
from nx_pigas.placement.minimum import *
from nx_pigas.outages import *
from nx_pigas.readwrite.read import read_graph
