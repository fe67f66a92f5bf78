"""Eigenvalue problems with palindromic, Hamiltonian or symplectic structure, and waves in railway track.

Functions have the names of the C++ library, and options are keywords. Matrices may be any array-like or any
SciPy sparse format, and are never changed. Indices count from 0, and units are SI. Bad input raises a
ValueError. A doubtful result is returned with a warning, and its `converged` says whether to trust it.

The examples in the docstrings assume `import numpy as np`, and this coarse model of a track:

>>> import isotrope
>>> track = isotrope.Cell.read(isotrope.example()).with_("rail.order", 1).with_("rail.slices", 4)
"""

from . import _core
from ._result import Result
from ._runs import FrequencyRun, Run
from .analysis import Analysis, WrittenFiles
from .cases import band_edges, response, sweep
from .cell import Cell, Parameter
from .control import (HinfDesign, HinfNorm, Regulator, RiccatiSolution, StateSpace, care, dare, hinf_design,
                      hinf_norm, lqr)
from .dense import (anti_palindromic_eigenvalues, gyroscopic_eigenvalues, hamiltonian_eigenvalues,
                    hamiltonian_pencil_eigenvalues, hamiltonian_schur, hamiltonian_subspace,
                    lossless_eigenvalues, palindromic_eigenvalues, product_eigenvalues, shh_eigenvalues,
                    shh_extended_schur, shh_factored_eigenvalues, shh_factored_extended_schur,
                    shh_factored_subspace, shh_subspace, skew_pencil_factored_schur, skew_pencil_schur,
                    symplectic_eigenvalues)
from .errors import Cancelled, ConvergenceWarning, Error, InputError, ResultWarning, SolveError
from .files import FileInfo, example, file_info, libraries_in_use, read_matrix, read_sparse, write_matrix
from .krylov import gyroscopic_pairs, palindromic_pairs, unstructured_pairs
from .responses import Receiver, Response, ThirdOctaves
from .spectra import HamiltonianSchur, PencilSchur, ProductSpectrum, ReciprocalSpectrum, Spectrum, Subspace
from .waves import BandEdges, ModeShapes, StopBand, Sweep, Waves

__version__ = _core.version
__all__ = ["Analysis", "BandEdges", "Cancelled", "Cell", "ConvergenceWarning", "Error", "FileInfo",
           "FrequencyRun", "HamiltonianSchur", "HinfDesign", "HinfNorm", "InputError", "ModeShapes",
           "Parameter", "PencilSchur", "ProductSpectrum", "Receiver", "ReciprocalSpectrum", "Regulator",
           "Response", "Result", "ResultWarning", "RiccatiSolution", "Run", "SolveError", "Spectrum",
           "StateSpace", "StopBand", "Subspace", "Sweep", "ThirdOctaves", "Waves", "WrittenFiles",
           "anti_palindromic_eigenvalues", "band_edges", "care", "dare", "example", "file_info",
           "gyroscopic_eigenvalues", "gyroscopic_pairs", "hamiltonian_eigenvalues",
           "hamiltonian_pencil_eigenvalues", "hamiltonian_schur", "hamiltonian_subspace", "hinf_design",
           "hinf_norm", "libraries_in_use", "lossless_eigenvalues", "lqr", "palindromic_eigenvalues",
           "palindromic_pairs", "product_eigenvalues", "read_matrix", "read_sparse", "response",
           "shh_eigenvalues", "shh_extended_schur", "shh_factored_eigenvalues", "shh_factored_extended_schur",
           "shh_factored_subspace", "shh_subspace", "skew_pencil_factored_schur", "skew_pencil_schur",
           "sweep", "symplectic_eigenvalues", "unstructured_pairs", "write_matrix"]
