# For tools/manual.py, which adds the README, the references and the source files that the pages link to.
site_name: Isotrope
use_directory_urls: false
theme:
  name: null
  custom_dir: tools/manual/theme
  static_templates: [search.html]
  search_index_only: true
nav:
  - index.md
  - Getting started:
      - install.md
      - tutorial.md
      - tutorial-export.md
      - tutorial-eigenproblem.md
      - solvers.md
  - Tracks:
      - case-file.md
      - meshes.md
      - formats.md
      - sweeps.md
      - response.md
      - train.md
      - fit.md
      - results.md
      - clusters.md
  - Eigenproblems:
      - dense-problems.md
      - sparse-problems.md
      - control.md
  - Programming:
      - python.md
      - python-reference.md
      - library.md
      - C++ reference: cpp/index.html
  - How far to trust it:
      - accuracy.md
      - theory.md
      - validation.md
      - benchmarks.md
      - papers.md
  - Working on it:
      - architecture.md
      - contributing.md
      - licence.md
