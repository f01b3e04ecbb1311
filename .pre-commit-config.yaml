# Turn these on with `.venv/bin/pre-commit install`, after `make check` has made .venv.
# They run the tools in .venv, so they download nothing, and agree with `make check`.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check --fix --force-exclude
        language: system
        types: [python]
        require_serial: true
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --force-exclude
        language: system
        types: [python]
        require_serial: true
      - id: mypy
        name: mypy --strict
        entry: .venv/bin/mypy --strict src
        language: system
        files: ^(src/.*\.py|pyproject\.toml)$
        pass_filenames: false
      - id: import-linter
        name: import-linter
        entry: .venv/bin/lint-imports
        language: system
        files: ^(src/.*\.py|pyproject\.toml)$
        pass_filenames: false
      - id: links
        name: links in the manual
        entry: .venv/bin/pytest -q tests/promises/test_docs.py -k links_lead_somewhere
        language: system
        types: [markdown]
        pass_filenames: false
