# conda env create -f environment.yml
# The dependencies and their versions are those of pyproject.toml, which pip reads.
name: qmcviz
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - -e .[test]
