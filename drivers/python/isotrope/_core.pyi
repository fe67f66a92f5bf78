"""The extension. Each function takes one dict of all its arguments, and returns a struct as a dict."""

from collections.abc import Callable
from typing import Any, TypeAlias

_Function: TypeAlias = Callable[[dict[str, Any]], Any]
version: str


class SparseInput:
    ...


class Cell:
    ...


class Analysis:
    ...


a_weighted_change: _Function
analysis: _Function
anti_palindromic_eigenvalues: _Function
band_edges: _Function
care: _Function
cell_facts: _Function
cell_of_matrices: _Function
cell_with: _Function
check_band_edges: _Function
check_moving_load: _Function
check_response: _Function
check_rolling: _Function
check_sweep: _Function
dare: _Function
export_cell: _Function
file_info: _Function
fit: _Function
gyroscopic_eigenvalues: _Function
gyroscopic_pairs: _Function
hamiltonian_eigenvalues: _Function
hamiltonian_pairs: _Function
hamiltonian_pairs_of_functions: _Function
hamiltonian_pencil_eigenvalues: _Function
hamiltonian_schur: _Function
hamiltonian_subspace: _Function
hermitian_palindromic_eigenvalues: _Function
hinf_design: _Function
hinf_norm: _Function
libraries_in_use: _Function
lossless_eigenvalues: _Function
lqr: _Function
mode_shapes: _Function
moving_load: _Function
pairs_of_arrays: _Function
pairs_of_functions: _Function
palindromic_eigenvalues: _Function
palindromic_pairs: _Function
parse_cell: _Function
product_eigenvalues: _Function
read_cell: _Function
read_matrix: _Function
read_sparse: _Function
refined_cell: _Function
report: _Function
response: _Function
rolling: _Function
set_cell: _Function
shh_eigenvalues: _Function
shh_extended_schur: _Function
shh_factored_eigenvalues: _Function
shh_factored_extended_schur: _Function
shh_factored_subspace: _Function
shh_pairs: _Function
shh_subspace: _Function
skew_pencil_factored_schur: _Function
skew_pencil_schur: _Function
sparse_arrays: _Function
sparse_input: _Function
sweep: _Function
symplectic_eigenvalues: _Function
unstructured_pairs: _Function
write_cell: _Function
write_file: _Function
write_folder: _Function
write_matrix: _Function
write_mode_shape: _Function
