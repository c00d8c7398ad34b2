name: fesolve
channels:
  - conda-forge
dependencies:
  - python=3.12
  # Meshing and solving
  - fenics-dolfinx=0.11
  - petsc=3.25=real*
  - mpich
  - slepc4py
  - c-compiler  # DOLFINx compiles its forms on first use
  - libblas=3.11=*openblas
  - python-gmsh=4.15
  - numpy>=2
  - scipy>=1.13
  - threadpoolctl
  # Cases and the command line
  - pydantic>=2.9
  - pint
  - tomli-w
  - typer
  - rich
  # Output
  - pandas
  - meshio
  - pyvista
  - mesalib  # lets PyVista draw without a display or a graphics card
  - matplotlib-base
  - plotly
  - jinja2
  - jupyterlab
  # Diagnosis and sweeps
  - scikit-learn
  - openpyxl
  - distributed
  - pyarrow
  # Checks
  - pytest
  - pytest-xdist
  - hypothesis
  - ruff=0.16
  - mypy=1.20
  - pip
