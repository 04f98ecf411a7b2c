PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench load browser

run: .venv/.app
	$(BIN)/streamlit run app.py

test: .venv/.dev browser
	$(BIN)/pytest --numprocesses 2 --dist loadgroup

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: .venv/.dev browser
	$(BIN)/python -m benchmarks.speed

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
