PYTHON ?= python3
BIN := .venv/bin

# Containers often set this. Each process that a test starts would then compile all the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo serve test test-rest quick check docs wheel lowest bench slips spark soak fuzz

demo: .venv/.run
	rm -rf build/demo
	$(BIN)/exdate demo build/demo

serve: .venv/.serve
	rm -rf build/market
	$(BIN)/exdate demo build/market --market >/dev/null
	@echo "Sign in with this token:"
	@$(BIN)/exdate token operator --tokens build/market/tokens.toml --role writer
	@echo "To close the demo's last day, import build/market/last-price.csv."
	$(BIN)/exdate serve --db build/market/market.db --tokens build/market/tokens.toml $(ARGS)

test: .venv/.dev
	$(BIN)/pytest -q -n auto -m "not slow and not second_database"

test-rest: .venv/.dev
	$(BIN)/pytest -q -n auto -m "slow or second_database"

quick: .venv/.dev
	$(BIN)/pytest -q -n auto -m "not external and not slow"

check: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict src
	@# mypy finds a package by its folder's name, and ours is src.
	@mkdir -p build/typed && ln -sfn ../../src build/typed/exdate
	MYPYPATH=build/typed $(BIN)/mypy --strict --cache-dir build/typed/.cache examples/clearing_house
	$(BIN)/lint-imports

docs: .venv/.docs
	$(BIN)/python .ci/manual/stage.py
	$(BIN)/zensical build --clean --strict
	@echo "The manual is in build/manual. To read it at http://127.0.0.1:8001/, with its search:"
	@echo "  $(BIN)/python -m http.server --bind 127.0.0.1 --directory build/manual 8001"

wheel:
	PYTHON=$(PYTHON) bash .ci/check-install

lowest:
	$(PYTHON) -m venv --clear build/lowest
	$(PYTHON) .ci/lowest.py >build/lowest.txt
	build/lowest/bin/pip install --quiet -c build/lowest.txt -e ".[dev,arrow,postgres,server]"
	build/lowest/bin/pytest -q -n auto

bench: .venv/.dev
	$(BIN)/python -m benchmarks.run $(ARGS)
	$(BIN)/python -m benchmarks.nse

slips: .venv/.dev
	$(BIN)/python -m benchmarks.slips $(ARGS)

spark: .venv/.dev
	$(BIN)/pip install --quiet --disable-pip-version-check "pyspark>=4"
	$(BIN)/python -m tests.spark

soak: .venv/.dev
	$(BIN)/python -m tests.soak $(ARGS)

fuzz: .venv/.fuzz
	PYTHONHASHSEED=0 $(BIN)/python -m tests.fuzz $(ARGS)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -e .
	touch $@

.venv/.serve: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -e ".[server]"
	touch $@ .venv/.run

.venv/.dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -e ".[dev,arrow,postgres,server]"
	touch $@ .venv/.run .venv/.serve

.venv/.docs: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -e ".[docs]"
	touch $@ .venv/.run

.venv/.fuzz: .venv/.dev
	$(BIN)/pip install --quiet --disable-pip-version-check -e ".[fuzz]"
	touch $@
