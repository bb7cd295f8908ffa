site_name: qmcviz
site_description: Quasi-Monte Carlo and quantized Fourier features for kernel methods
strict: true
use_directory_urls: false # so that the built pages open from a folder, with no server
hooks: [scripts/manual_pages.py]

nav:
  - qmcviz: index.md
  - Lessons: [teaching.md] # the hook adds each notebook
  - Manual:
      - choosing.md
      - views.md
      - library.md
      - formats.md
      - exporting.md
      - notation.md
      - mathematics.md
      - papers.md
  - Results:
      - prediction-results.md
      - two-sample-results.md
      - performance.md
      - rerunning.md
  - reference.md
  - contributing.md

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # the default fonts come from the internet
  palette: { primary: blue }
  features: [content.code.copy, navigation.footer, navigation.sections]

markdown_extensions:
  - admonition
  - pymdownx.details
  - pymdownx.superfences
  - toc: { permalink: true }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            filters: ["!^_", "!^(fit_checked|fit_in_turns|outputs_to_calibrate|calibrate_on|preferences|deciding_estimator|hold|uses_target|map_|model_|y_ndim_|servable)$"]
            inherited_members: [fit, transform, gram]
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
