# Each target makes the virtual environment that it needs.
PYTHON ?= python3
RUN := .venv-run/bin
DEV := .venv/bin
LOWEST := .venv-lowest/bin

.PHONY: demo workbench test test-lowest lint wheel lock

demo: .venv-run/installed
	$(RUN)/sifopt optimize hipps-full --out results/hipps

workbench: .venv-run/workbench
	@$(RUN)/sifopt workbench

test: .venv/installed
	$(DEV)/python -m pytest -q -rs -n auto

# The lowest version that pyproject.toml allows of each dependency, with the newest of all else.
# The workbench comes last, since NiceGUI needs a newer pydantic.
test-lowest:
	$(PYTHON) -m venv --clear .venv-lowest
	$(LOWEST)/pip install -q uv
	$(LOWEST)/uv pip install -q --python $(LOWEST)/python --resolution lowest-direct -e ".[cluster]"
	$(LOWEST)/uv pip install -q --python $(LOWEST)/python hypothesis playwright pytest pytest-xdist
	$(LOWEST)/python -m pytest -q -rsfE -n auto --ignore sifopt/workbench --ignore tests/sifopt/workbench
	$(LOWEST)/uv pip install -q --python $(LOWEST)/python --resolution lowest-direct -e ".[workbench]"
	$(LOWEST)/python -m pytest -q -rsfE -n auto tests/sifopt/workbench

lint: .venv/installed
	$(DEV)/ruff check .
	$(DEV)/ruff format --check .
	$(DEV)/mypy
	$(DEV)/lint-imports --no-cache

wheel: .venv/installed
	bash .ci/check-wheel

lock: .venv/installed
	$(DEV)/uv pip compile -q pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate -o requirements-dev.lock

.venv-run/installed: pyproject.toml
	$(PYTHON) -m venv .venv-run
	$(RUN)/pip install -q -c requirements-dev.lock -e .
	touch $@

.venv-run/workbench: .venv-run/installed
	$(RUN)/pip install -q -c requirements-dev.lock -e ".[workbench]"
	touch $@

# uv is several times quicker, but does not read pip's settings for a mirror.
.venv/installed: pyproject.toml requirements-dev.lock
	$(PYTHON) -m venv .venv
	$(DEV)/pip install -q uv
	$(DEV)/uv pip install -q --python $(DEV)/python -r requirements-dev.lock -e . \
		|| $(DEV)/pip install -q -r requirements-dev.lock -e .
	touch $@
