# The manual as a site. Build it with `make docs`, which first fills `docs_dir` from docs/.
# Zensical builds it. It succeeds Material for MkDocs, and reads the same settings.
site_name: exdate
site_description: An event-sourced position ledger for listed equity derivatives
docs_dir: build/manual-source/pages
site_dir: build/manual
use_directory_urls: false  # So that links also work in pages that are opened as files.

nav:
  - Start:
      - index.md
      - concepts.md
  - Tutorials:
      - tutorials/run-an-ex-date.md
      - tutorials/embed-the-ledger.md
      - tutorials/audit-a-day.md
  - Operator:
      - The day:
          - operator/runbook.md
          - operator/basics.md
          - operator/checklist.md
          - operator/console.md
          - operator/closing.md
          - operator/statements.md
          - operator/daily-record.md
      - Corporate actions and expiry:
          - operator/ex-date.md
          - operator/revising.md
          - operator/expiry.md
          - operator/early-expiry.md
      - Controls:
          - operator/controls.md
          - operator/advisories.md
          - operator/reconciling.md
          - operator/approvals.md
      - Corrections:
          - operator/corrections.md
          - operator/closed-days.md
      - Other payments:
          - operator/distributions.md
          - operator/dividends.md
          - operator/funding.md
      - The market:
          - operator/calendar.md
          - operator/markets.md
  - Host engineer:
      - In Python:
          - engineer/embedding.md
          - engineer/recording.md
          - engineer/transactions.md
          - engineer/retries.md
          - engineer/batching.md
          - engineer/feed.md
          - engineer/eventsourcing.md
          - engineer/screens.md
          - engineer/observing.md
      - Over HTTP:
          - engineer/server.md
          - engineer/tokens.md
          - engineer/proxy.md
          - engineer/monitoring.md
      - With FIX:
          - engineer/fix.md
          - engineer/fix-positions.md
          - engineer/fix-layouts.md
      - In production:
          - engineer/production.md
          - engineer/postgresql.md
          - engineer/backups.md
          - engineer/failures.md
          - engineer/failover.md
          - engineer/damage.md
  - Auditor:
      - auditor/replay.md
      - auditor/report.md
      - auditor/verify.md
      - auditor/history.md
      - auditor/questions.md
  - Analyst:
      - analyst/data-frames.md
      - analyst/analytics.md
  - Reference:
      - reference/commands.md
      - reference/settings.md
      - reference/codes.md
      - reference/rules.md
      - Python:
          - reference/python-api.md
          - reference/python/ledger.md
          - reference/python/records.md
          - reference/python/results.md
          - reference/python/events.md
          - reference/python/errors.md
          - reference/python/extending.md
      - Files:
          - reference/files.md
          - reference/layouts.md
          - reference/contract-codes.md
          - reference/attributes.md
          - reference/notices.md
          - reference/terms.md
          - reference/output.md
          - reference/limits.md
      - Storage:
          - reference/data-model.md
          - reference/stored-format.md
  - Glossary: glossary.md
  - About:
      - guarantees.md
      - performance.md
      - upgrading.md
      - CHANGELOG.md
      - SECURITY.md
      - architecture.md
      - CONTRIBUTING.md

theme:
  font: false  # The site loads nothing from another host.
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - navigation.tabs
    - search.highlight

extra_css: [tables.css]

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
