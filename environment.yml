# For conda users: `conda env create`, then `conda activate fiberlife` and `fiberlife book`.
# A test keeps this list equal to the one in pyproject.toml. No test runs conda's solver on it.
name: fiberlife
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - beautifulsoup4>=4.13,<5
  - charset-normalizer>=3.4,<4
  - ipywidgets>=8.1,<9
  - jupyter-book>=1.0.4,<2
  - jupyterlab>=4.2,<5
  - matplotlib>=3.9,<4
  - nbclient>=0.10,<1
  - nbconvert>=7.16,<8
  - nbval>=0.11,<1
  - numpy>=2.0,<3
  - openpyxl>=3.1,<4
  - pint>=0.24,<1
  - pypdf>=5,<8
  - python-dateutil>=2.9,<3
  - scipy>=1.15,<2
  - tqdm>=4.66,<5
  - pip
  - pip:
      - sphinx-mathjax-offline>=0.0.2,<1
      - --editable .
