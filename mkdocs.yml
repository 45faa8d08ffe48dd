# Build the manual with `mkdocs build --strict`, after `pip install ".[docs]"`. `mkdocs serve` previews it.
site_name: opsbond
site_description: Bond-slip, corrosion and fatigue of reinforced concrete for OpenSeesPy
use_directory_urls: false  # so that site/index.html also works without a server

nav:
  - Start:
      - Home: index.md
      - install.md
      - Tutorial: tutorial.md
  - Guides:
      - guides/case-files.md
      - guides/members.md
      - guides/units.md
      - guides/running.md
      - guides/bond-laws.md
      - guides/anchorage.md
      - guides/own-model.md
      - guides/frame.md
      - guides/cyclic.md
      - guides/columns.md
      - guides/girder.md
      - guides/capacity.md
      - guides/service.md
      - guides/repair.md
      - guides/fatigue.md
      - guides/remaining-life.md
      - guides/traffic.md
      - guides/continuum.md
      - guides/fitting.md
      - guides/sweeps.md
      - guides/reliability.md
  - Theory:
      - theory/bond-laws.md
      - theory/materials.md
      - theory/anchorage.md
      - theory/cyclic.md
      - theory/corrosion.md
      - theory/strengthening.md
      - theory/fatigue.md
      - theory/years.md
      - theory/fe-model.md
      - theory/members.md
      - theory/columns.md
      - theory/capacity.md
      - theory/service.md
      - theory/continuum.md
      - theory/closed-forms.md
      - theory/sources.md
  - Validation:
      - Overview: validation/index.md
      - validation/experiments.md
      - validation/capacity.md
      - validation/columns.md
      - validation/continuum-shear.md
      - validation/continuum-members.md
      - validation/corroded-bars.md
      - validation/bond-fatigue.md
      - validation/papers.md
      - validation/verification.md
      - validation/frames.md
      - validation/service.md
      - validation/years.md
      - validation/traffic.md
      - validation/robustness.md
      - validation/performance.md
  - Reference:
      - reference/case-keys.md
      - reference/commands.md
      - reference/results.md
      - reference/file-formats.md
      - Python API:  # docs/tools/hooks.py generates all but the first of these pages
          - Overview: reference/api.md
          - reference/api/functions.md
          - reference/api/inputs.md
          - reference/api/classes.md
          - reference/api/papers.md
          - reference/api/errors.md
  - Contributing:
      - architecture.md
      - development.md
      - manual.md

exclude_docs: /tools/
not_in_nav: /repository/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

hooks:
  - docs/tools/hooks.py

theme:
  name: material
  font: false
  palette:
    primary: blue grey
    accent: deep orange
  features:
    - content.code.copy
    - navigation.footer
    - navigation.tabs
    - navigation.top
    - search.highlight
    - toc.follow

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: google
            docstring_section_style: list
            docstring_options:
              warn_missing_types: false
              warn_unknown_params: false  # the keys of a pydantic model are in no signature
              returns_multiple_items: false
              returns_named_value: false
            filters: ["!^_", "!^model_"]
            inherited_members: true
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false
            show_symbol_type_heading: true

markdown_extensions:
  - toc:
      permalink: true
      toc_depth: 3
  - pymdownx.arithmatex:
      generic: true
  - pymdownx.highlight
  - pymdownx.superfences:
      custom_fences:
        - name: mermaid
          class: mermaid
          format: !!python/name:pymdownx.superfences.fence_code_format

extra_css:
  - https://cdn.jsdelivr.net/npm/katex@0.16/dist/katex.min.css
  - assets/manual.css
extra_javascript:
  - https://cdn.jsdelivr.net/npm/katex@0.16/dist/katex.min.js
  - assets/math.js
