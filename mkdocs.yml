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
  - Guides:
      - nulls.md
      - communities.md
      - structure.md
      - spikes.md
      - responses.md
      - conditions.md
      - effects.md
      - sequences.md
      - cli.md
  - Your data:
      - formats.md
      - files/networks.md
      - files/spikes.md
      - files/counts.md
      - networks.md
  - Look-up:
      - cautions.md
      - glossary.md
      - api.md
      - power.md
      - performance.md
  - Methods and proofs:
      - methods/tables.md
      - methods/priors.md
      - methods/communities.md
      - methods/structure.md
      - methods/spikes.md
      - methods/conditions.md
      - methods/sequences.md
      - methods/ledger.md
      - methods/paper.md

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
