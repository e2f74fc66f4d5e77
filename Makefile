# `make` sets up .venv with an editable install. The other targets do so first when needed.

PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check
INTERFACES := $(wildcard msg/*.msg srv/*.srv)
SHARED := $(wildcard config/*.* examples/*.* launch/*.py)

# The ROS wheels restart Python with their libraries on the path, unless this variable says that
# it has been done. Inherited from another environment, it would leave us with that one's libraries.
ifdef _ROS_WHEELS_BOOTSTRAP_COMPLETE
unexport _ROS_WHEELS_BOOTSTRAP_COMPLETE LD_LIBRARY_PATH
endif

.PHONY: setup demo test lint format clean

# Links in place of pip's copies, so that `ros2 launch` sees an edit at once.
setup: $(VENV)/.installed
	@for file in $(SHARED); do \
	  link="$(VENV)/share/uav_scheduler/$$file"; \
	  [ -L "$$link" ] || { mkdir -p "$${link%/*}" && ln -sf "../../../../$$file" "$$link"; } || exit; \
	done

demo: setup
	$(BIN)/uav-scheduler demo $(ARGS)

# The kernels are compiled first, or each worker would compile them inside some test's time limit.
test: setup
	$(BIN)/python -c 'from uav_scheduler.solvers import choice, warming; warming.warm_up(choice.Choice(), None)'
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(ARGS)

lint: setup
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

format: setup
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format

clean:
	rm -rf $(VENV) *.egg-info uav_scheduler/msg uav_scheduler/srv uav_scheduler/*.so

# Debian ships Python without the part of venv that installs pip; any other pip can stand in.
$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or newer is needed: make PYTHON=python3.12")'
	@if $(PYTHON) -c 'import ensurepip' 2>/dev/null; then $(PYTHON) -m venv $(VENV); \
	else $(PYTHON) -m venv --without-pip $(VENV) && $(PYTHON) -m pip --python $(BIN)/python install -q pip \
	  || { echo "This Python has no pip: apt install python3-venv" >&2; exit 1; }; fi

# The generators stay in .venv, rather than in a throwaway build environment, for quick rebuilds.
# setup.py knows whether this platform has them.
$(VENV)/.generators: cmake/requirements.txt | $(BIN)/pip
	@echo "Installing the build tools into $(VENV)"
	@$(PIP) install -q 'setuptools>=77'
	@$(BIN)/python -c 'from setuptools import build_meta as b; r = b.get_requires_for_build_editable(); \
	  print(*r, sep="\n", file=open("$@.txt", "w"))' >/dev/null
	@$(PIP) install -q pip -r $@.txt
	@touch $@

# The folders are listed so that removing a file counts as a change. The stamp takes the time at
# which the build began, so that an edit made during it is not missed.
$(VENV)/.installed: $(VENV)/.generators pyproject.toml setup.py package.xml CMakeLists.txt \
    cmake/messages.cmake msg srv $(INTERFACES) $(wildcard scripts/*)
	@echo "Installing uav_scheduler and generating its ROS messages"
	@touch $@.new
	@UAV_SCHEDULER_BUILD="$(CURDIR)/$(VENV)/build" $(PIP) install -q --no-build-isolation -e '.[all,dev]'
	@mv $@.new $@
