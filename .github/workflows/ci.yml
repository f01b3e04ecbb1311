name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  ci:
    name: Python ${{ matrix.python }}
    runs-on: ubuntu-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.15"]  # The oldest and the newest that pyproject.toml names.
    container:
      # .ci/run installs Debian's packages. Ubuntu's Chromium is a snap, which would not do.
      image: python:${{ matrix.python }}-bookworm
      # Some tests kill processes, which an init must reap. Chromium needs the shared memory.
      options: --init --shm-size=1g
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0  # Some tests run the code of earlier releases.
          persist-credentials: false
      - name: Let the container's user own the checkout, as git requires
        run: chown -R "$(id -u):$(id -g)" .
      - run: .ci/run
