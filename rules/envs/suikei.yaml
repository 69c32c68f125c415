# For `snakemake --software-deployment-method conda`. Otherwise jobs use Snakemake's own Python.
channels: [conda-forge]
dependencies:
  - python >=3.11
  - lxml
  - numpy >=2.2
  - openpyxl 3.1.*
  - pandas >=3.0
  - plotly >=6
  - pyarrow >=20
  - pydantic 2.*
  - pyyaml
  - requests >=2.32
  - scipy >=1.15
  - xlsxwriter >=3.2
  - pip
  - pip: [python-calamine>=0.11]
