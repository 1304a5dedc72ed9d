# Each target makes the virtual environment that it needs. Choose another Python with PYTHON=...
PYTHON ?= python3
DEMO := .venv-demo/bin/termdb

.PHONY: demo test lint docs bench check-install

demo: export TERMDB_URL = demo.sqlite
demo: .venv-demo/ready
	$(DEMO) add --ion all
	$(DEMO) add "1*2 2*7 3*8 4*3 5*1" 3d2.4f3 --collection demo
	$(DEMO) terms 3d2.4f3
	$(DEMO) model --ion "Fe IX" --excite 2 --max-n 4
	$(DEMO) sql "SELECT ion, n_terms, n_levels FROM termdb_ions JOIN termdb_configurations USING (configuration) ORDER BY n_levels DESC LIMIT 5"

test: .venv-dev/ready
	bash .ci/programs install
	.venv-dev/bin/pytest -q -n auto --maxprocesses 4 --dist worksteal

lint: .venv-dev/ready
	.venv-dev/bin/ruff check .
	.venv-dev/bin/ruff format --check .
	.venv-dev/bin/mypy
	.venv-dev/bin/lint-imports

docs: .venv-dev/ready
	.venv-dev/bin/python -m tools.api_reference

bench: .venv-bench/ready
	bash .ci/programs install initdb gcc gfortran
	.venv-bench/bin/python -m benchmarks $(ONLY)

check-install:
	PYTHON="$(PYTHON)" bash .ci/check-install

.venv-demo/ready: EXTRA = ions
.venv-dev/ready: EXTRA = dev
.venv-bench/ready: EXTRA = bench
.venv-%/ready: pyproject.toml
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check --editable ".[$(EXTRA)]"
	touch $@
