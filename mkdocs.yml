site_name: opfstudy
site_description: A command-line batch runner for optimal power flow studies
site_dir: build/site
use_directory_urls: false  # so that the pages can also be read from a folder
strict: true
hooks: [docs/hooks.py]
watch: [README.md]
exclude_docs: |
  *.py
  tradeoff.svg
  __pycache__/

theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]

plugins: [search]

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start:
      - Overview: index.md
      - tutorial.md
      - study-files.md
      - batches.md
      - variants.md
      - python.md
  - Questions:
      - formulations.md
      - power-flow.md
      - compromise.md
      - papers.md
      - production.md
      - contingency.md
      - expansion.md
      - uncertainty.md
      - hosting.md
      - areas.md
  - Devices and limits:
      - schedules.md
      - devices.md
      - hydro.md
      - zip-loads.md
      - commitment.md
      - real-units.md
  - Files:
      - cases.md
      - pandapower.md
      - pypsa.md
      - psse.md
      - exchange-formats.md
      - spreadsheet.md
      - tables.md
      - series.md
  - Results:
      - results.md
      - diagnosis.md
      - proven-optima.md
      - lower-bound.md
      - exports.md
      - reproduction.md
  - Methods:
      - methods/model.md
      - methods/solving.md
      - methods/searches.md
      - methods/outages.md
      - methods/planning.md
      - methods/weights.md
      - methods/relaxations.md
      - swarm.md
      - two-stage-lp.md
  - Reference:
      - keys.md
      - solvers.md
      - compatibility.md
      - performance.md
      - architecture.md
