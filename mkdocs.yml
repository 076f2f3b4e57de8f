site_name: memocat
theme:
  name: readthedocs
  highlightjs: false
exclude_docs: |
  /*.py
  __pycache__/
validation:
  anchors: warn
hooks:
  - docs/hooks.py
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_root_heading: true
            show_root_full_path: false
            show_if_no_docstring: true
            show_source: false
            filters: ["!^_"]
            members_order: source
nav:
  - index.md
  - tour.md
  - language.md
  - commands.md
  - proofs.md
  - effects.md
  - own-effects.md
  - paper.md
  - departures.md
  - performance.md
  - layout.md
  - api.md
