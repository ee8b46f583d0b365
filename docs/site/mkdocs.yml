# `make docs` builds this into build/site. The pages lie flat in docs/; their four parts are here.
site_name: aqwake
site_description: A plasma wakefield simulator in the advanced quasistatic approximation
docs_dir: ..
site_dir: ../../build/site
exclude_docs: |
  /site/
  *.json
strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home:
      - index.md
      - gallery.md
      - glossary.md
  - Tutorials:
      - tutorial-first-wake.md
      - tutorial.md
      - tutorial-injection.md
      - tutorial-hosing.md
  - How-to guides:
      - Set up:
          - install.md
          - clusters.md
          - gpu.md
      - Describe a run:
          - deck.md
          - beams.md
          - lasers.md
          - targets.md
          - beamlines.md
          - three-dimensions.md
      - Run and study:
          - running.md
          - trust.md
          - python.md
          - scans.md
      - Other codes:
          - other-codes.md
          - beam-files.md
          - adapters.md
      - Contribute:
          - Conventions: repository/CONTRIBUTING.md
          - building.md
  - Reference:
      - keys.md
      - outputs.md
      - setup.md
      - python-api.md
      - cpp-api.md
  - Explanation:
      - how-it-works.md
      - choosing.md
      - model.md
      - Validation:
          - validation.md
          - validation-wakes.md
          - validation-stages.md
          - validation-beamlines.md
          - validation-targets.md
          - validation-lasers.md
          - validation-envelope.md
          - validation-trapping.md
          - validation-3d.md
      - performance.md
      - architecture.md

theme:
  name: material
  font: false # the theme would load its fonts from the network
  icon:
    logo: material/waves
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - navigation.tabs
    - search.highlight

markdown_extensions:
  - pymdownx.arithmatex:
      generic: true
      inline_syntax: [dollar]
      block_syntax: [dollar]
  - pymdownx.details
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search:
      separator: '[\s\-_.,:()\[\]"/]+'
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [../../python]
          options:
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            show_if_no_docstring: true
            filters: ["!^_"]

hooks:
  - hooks/assets.py
  - hooks/cpp_reference.py
  - hooks/repository.py
  - hooks/subscripts.py

extra:
  generator: false
  # The offline plugin adds a script from the network, unless one is named like this.
  polyfills: [assets/iframe-worker-substitute.js]
extra_css:
  - assets/katex/katex.min.css
  - assets/manual.css
extra_javascript:
  - assets/katex/katex.min.js
  - assets/equations.js
