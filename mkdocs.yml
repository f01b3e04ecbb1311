# The manual as a site. Build it with `make docs`, which first fills `docs_dir` from docs/.
# Zensical builds it. It succeeds Material for MkDocs, and reads the same settings.
site_name: exdate
site_description: An event-sourced position ledger for listed equity derivatives
docs_dir: build/manual-source/pages
site_dir: build/manual
use_directory_urls: false  # So that links also work in pages that are opened as files.

theme:
  font: false  # The site loads nothing from another host.
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - navigation.tabs
    - search.highlight

validation:
  invalid_links: true
  invalid_link_anchors: true

markdown_extensions:
  - tables
  - toc:
      permalink: true
      toc_depth: 3
  - pymdownx.highlight
  - pymdownx.superfences

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [build/manual-source]
          options:
            extensions: [.ci/manual/docstrings.py]
            allow_inspection: false
            docstring_style: google
            docstring_section_style: list
            docstring_options:
              warn_unknown_params: false  # One line may describe several arguments.
              warn_missing_types: false
              returns_multiple_items: false
              returns_named_value: false
            filters: ["!^_"]
            heading_level: 3
            line_length: 88
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            signature_crossrefs: true
