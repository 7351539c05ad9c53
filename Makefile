# Each target installs what it needs into .venv. Python 3.11 or later is all that must be there.
PYTHON ?= python3
STORE ?= stablelattice.db
BIN := .venv/bin
COMMAND := $(BIN)/stablelattice

# Every test starts the command afresh, which is slow without cached bytecode.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint neo4j

demo: .venv/has-core
	$(COMMAND) allocate examples/projects/responses.csv --quotas examples/projects/projects.csv \
	  --priority-score Year --tie-break most-placed -o allocation.xlsx
	$(COMMAND) ingest examples/teachers.yaml --store "$(STORE)"
	$(COMMAND) query affected --market teachers --store "$(STORE)"
	$(COMMAND) query --store "$(STORE)" --cypher \
	  "MATCH (m:Matching {market: 'teachers'}) RETURN m.id, m.firm_cost, m.worker_cost ORDER BY m.id"

test: .venv/has-test
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile

lint: .venv/has-test .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

neo4j: .venv/has-test
	$(BIN)/python -m tests.servers

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/has-%: pyproject.toml | $(BIN)/pip
	@echo "Installing into .venv; this takes a minute or two."
	$(BIN)/pip install --quiet --no-compile --disable-pip-version-check --editable ".$(if $(filter core,$*),,[$*])"
	@touch $@
