# conda env create -f environment.yml. A test keeps this list in step with pyproject.toml.
name: reliab
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - arviz-stats>=0.7
  - filelock>=3.15
  - ipykernel>=6.29
  - ipython>=8.24
  - ipywidgets>=8.1.3
  - jinja2>=3.1.4
  - joblib>=1.4
  - jupyter_client>=8.6
  - jupyterlab>=4.2
  - jupytext>=1.16.4
  - lazy_loader>=0.4
  - markdown-it-py>=3.0
  - matplotlib>=3.9
  - mdit-py-plugins>=0.4.1
  - nbformat>=5.10
  - numpy>=2.0
  - pandas>=2.2.2
  - papermill>=2.6
  - pillow>=10.3
  - psutil>=5.9.6
  - pygments>=2.18
  - scipy>=1.14
  - seaborn>=0.13.2
  - statsmodels>=0.14.5
  - tqdm>=4.66.3
  - pip
  - pip:
      - latex2mathml>=3.77
      - python-calamine>=0.11
      - ziamath>=0.12
      - -e .
