"""Eigenvalue problems with palindromic, Hamiltonian or symplectic structure, and waves in railway track.

Functions have the names of the C++ library, and options are keywords. Matrices may be any array-like or any
SciPy sparse format, and are never changed. Indices count from 0, and units are SI. Bad input raises a
ValueError. A doubtful result is returned with a warning, and its `converged` says whether to trust it.

The examples in the docstrings assume `import numpy as np`, and a track that is quick to solve. Its mesh is
far too coarse for use, as a warning says:

>>> import isotrope
>>> track = isotrope.Cell.read(isotrope.example()).with_("rail.order", 1).with_("rail.slices", 4)
"""

from . import _core
from ._result import Result
from ._runs import FrequencyRun, Run
from .analysis import Analysis, WrittenFiles
from .cases import band_edges, export_cell, fit, moving_load, response, rolling, sweep
from .cell import Cell, Parameter
from .control import (HinfDesign, HinfNorm, Regulator, RiccatiSolution, StateSpace, care, dare, hinf_design,
                      hinf_norm, lqr)
from .dense import (anti_palindromic_eigenvalues, gyroscopic_eigenvalues, hamiltonian_eigenvalues,
                    hamiltonian_pencil_eigenvalues, hamiltonian_schur, hamiltonian_subspace,
                    hermitian_palindromic_eigenvalues, lossless_eigenvalues, palindromic_eigenvalues,
                    product_eigenvalues, shh_eigenvalues, shh_extended_schur, shh_factored_eigenvalues,
                    shh_factored_extended_schur, shh_factored_subspace, shh_subspace,
                    skew_pencil_factored_schur, skew_pencil_schur, symplectic_eigenvalues)
from .errors import Cancelled, ConvergenceWarning, Error, InputError, ResultWarning, SolveError
from .files import FileInfo, example, file_info, libraries_in_use, read_matrix, read_sparse, write_matrix
from .fitting import Fit, FittedCurve
from .krylov import gyroscopic_pairs, hamiltonian_pairs, palindromic_pairs, shh_pairs, unstructured_pairs
from .refinement import MeshChanges, MeshCheck, mesh_check
from .responses import Receiver, Resonance, Response, ThirdOctaves
from .spectra import HamiltonianSchur, PencilSchur, ProductSpectrum, ReciprocalSpectrum, Spectrum, Subspace
from .train import MovingLoad, PassageHistory, Rolling, RollingBands, a_weighted_change
from .waves import BandEdges, ModeShapes, StopBand, Sweep, Waves

__version__ = _core.version
__all__ = ["Analysis", "BandEdges", "Cancelled", "Cell", "ConvergenceWarning", "Error", "FileInfo", "Fit",
           "FittedCurve", "FrequencyRun", "HamiltonianSchur", "HinfDesign", "HinfNorm", "InputError",
           "MeshChanges", "MeshCheck", "ModeShapes", "MovingLoad", "Parameter", "PassageHistory",
           "PencilSchur", "ProductSpectrum", "Receiver", "ReciprocalSpectrum", "Regulator", "Resonance",
           "Response", "Result", "ResultWarning", "RiccatiSolution", "Rolling", "RollingBands", "Run",
           "SolveError", "Spectrum", "StateSpace", "StopBand", "Subspace", "Sweep", "ThirdOctaves", "Waves",
           "WrittenFiles", "a_weighted_change", "anti_palindromic_eigenvalues", "band_edges", "care", "dare",
           "example", "export_cell", "file_info", "fit", "gyroscopic_eigenvalues", "gyroscopic_pairs",
           "hamiltonian_eigenvalues", "hamiltonian_pairs", "hamiltonian_pencil_eigenvalues",
           "hamiltonian_schur", "hamiltonian_subspace", "hermitian_palindromic_eigenvalues", "hinf_design",
           "hinf_norm", "libraries_in_use", "lossless_eigenvalues", "lqr", "mesh_check", "moving_load",
           "palindromic_eigenvalues", "palindromic_pairs", "product_eigenvalues", "read_matrix",
           "read_sparse", "response", "rolling", "shh_eigenvalues", "shh_extended_schur",
           "shh_factored_eigenvalues", "shh_factored_extended_schur", "shh_factored_subspace", "shh_pairs",
           "shh_subspace", "skew_pencil_factored_schur", "skew_pencil_schur", "sweep",
           "symplectic_eigenvalues", "unstructured_pairs", "write_matrix"]
