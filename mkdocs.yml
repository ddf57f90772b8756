site_name: netevalues
strict: true
use_directory_urls: false
exclude_docs: |
  /theme/*.py
  __pycache__/

theme:
  name: material
  font: false  # the site loads nothing from a network
  icon:
    logo: material/graph-outline
  palette:
    primary: white
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - search.highlight
extra_css: [theme/site.css]
hooks: [docs/theme/formulas.py]

nav:
  - Start here: index.md
  - evalues.md
  - Tutorials:
      - Communities: tutorials/communities.md
      - A bipartite web: tutorials/ecology.md
      - Spike trains and responses: tutorials/spikes.md
      - Comparing conditions: tutorials/conditions.md
      - Stopping early: tutorials/stopping.md
  - Networks:
      - communities.md
      - structure.md
      - networks.md
  - Spikes:
      - spikes.md
      - responses.md
  - conditions.md
  - Every test:
      - nulls.md
      - cautions.md
      - effects.md
      - sequences.md
      - cli.md
      - formats.md
  - Background:
      - method.md
      - priors.md
      - paper.md
      - performance.md
  - Look-up:
      - glossary.md
      - api.md

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - admonition
  - pymdownx.arithmatex:
      generic: true
  - pymdownx.highlight:
      pygments_lang_class: true
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_section_style: list
            # The last two are hooks between the package's own parts.
            filters:
              - "!^_"
              - "!^(as_page|at_most|contrast|found_partition|learnable_.*|merged_parts|sources)$"
              - "!^(during|fingerprint|is_from|noting|overlaps|place|spanning|whole_.*)$"
            heading_level: 3
            members_order: source
            separate_signature: true
            line_length: 90
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
