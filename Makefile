PYTHON ?= python3
BIN := .venv/bin
PYTEST := -m pytest --numprocesses 2 --dist loadgroup

.PHONY: run test lowest lint bench calibration load browser

run: .venv/.app
	$(BIN)/streamlit run app.py

test: .venv/.dev browser
	$(BIN)/python $(PYTEST)

lowest: browser
	$(PYTHON) -m venv --clear .venv-lowest
	$(PYTHON) .ci/lowest.py > .venv-lowest/requirements.txt
	.venv-lowest/bin/pip install --quiet --disable-pip-version-check -r .venv-lowest/requirements.txt
	.venv-lowest/bin/python $(PYTEST)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: .venv/.dev browser
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.pool_speed
	$(BIN)/python -m benchmarks.file_memory

calibration: .venv/.dev
	$(BIN)/python -m benchmarks.calibration
	$(BIN)/python -m benchmarks.pool_calibration

load: .venv/.dev browser
	$(BIN)/python -m benchmarks.load

browser: .venv/.dev
	.ci/install-browser

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.app: requirements.txt | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check -r requirements.txt
	touch $@

.venv/.dev: requirements.txt requirements-dev.txt | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check -r requirements-dev.txt
	touch .venv/.app $@
