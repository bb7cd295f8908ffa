# conda env create -f environment.yml
# These are the dependencies of pyproject.toml, with the same bounds.
name: qmcviz
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - bokeh>=3.9.0,<4
  - cachetools>=4.2.0
  - charset-normalizer>=3.0.0
  - holoviews>=1.21.0
  - joblib>=1.3.0
  - markdown-it-py>=3.0.0
  - narwhals>=2.0.1
  - numba>=0.60.0
  - numpy>=2.0.0
  - onnx>=1.17.0
  - openpyxl>=3.1.0
  - pandas>=2.2.2
  - panel>=1.9.4
  - panel-material-ui>=0.11.0
  - param>=2.1.0
  - pillow>=10.3.0
  - pyarrow>=16.0.0
  - python-calamine>=0.3.1
  - scikit-learn>=1.6.0
  - scipy>=1.15.3
  - threadpoolctl>=3.5.0
  - tornado>=6.4.1
  - tqdm>=4.50.0
  - wrapt>=1.14.1
  - xlrd>=2.0.1
  - pip
  - pip:
      - -e .[test]
