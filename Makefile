# A thin front for the CMake presets. `make help` lists the targets; docs/building.md has the rest.

PRESET ?= openmp
JOBS ?= $(shell nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
PREFIX ?= $(HOME)/.local
# SETUP=no installs no system packages.
SETUP ?= yes
CMAKE_ARGS ?=
ARGS ?=
FUZZ_SECONDS ?= 600

folder = $(if $(filter openmp,$(PRESET)),build,build/$(PRESET))
program = $(folder)/bin/aqwake
packages = $(if $(filter no,$(SETUP)),true,bash cmake/setup/packages.sh)
mpi = $(if $(findstring AQWAKE_MPI=OFF,$(CMAKE_ARGS)),,mpi)
gpu = $(filter cuda hip,$(patsubst mi%,hip,$(PRESET:kit-%=%)))
cmake_build = cmake --build --preset $(PRESET) -j $(JOBS)
python = AQWAKE="$(CURDIR)/$(program)" AQWAKE_BUILD_DIR="$(CURDIR)/$(folder)" \
  bash cmake/setup/python.sh tests/requirements.txt

MAKEFLAGS += --no-print-directory
.NOTPARALLEL:
.PHONY: build configure compile python demo demo-3d test test-long paper bench serial single cuda hip mi250x mi300 emulated \
  sweep gpu-kit sanitizers fuzz docs docs-test gallery validation lint format install package clean help

build: configure compile ## install what is missing and build build/bin/aqwake

compile:
	@$(cmake_build) --target aqwake_cli $(if $(filter emulated,$(PRESET)),planted_faults)

configure:
	@$(packages) build $(mpi) $(gpu)
	@cmake --preset $(PRESET) --log-level=NOTICE $(CMAKE_ARGS)

python:
	@$(packages) python
	@$(python) -c ''

demo: build ## run the paper's density ramp
	$(program) run inputs/paper/density_ramp.toml -o results/density_ramp --overwrite $(ARGS)
	@echo "The results are in results/density_ramp; start with results/density_ramp/overview.png"

demo-3d: build ## run a stage whose witness hoses, in three dimensions
	$(program) run inputs/examples/hosing_3d.toml -o results/hosing_3d --overwrite $(ARGS)
	@echo "The results are in results/hosing_3d; start with results/hosing_3d/overview.png"

# Some tests compare with these builds. They are skipped where one cannot be configured, as with a
# site's Kokkos that has no Serial back end, or the emulated GPU on another CPU than x86-64.
test: configure python ## run the tests; ARGS go to ctest
	@for other in serial single emulated; do \
	  found=; \
	  if $(MAKE) configure PRESET=$$other; then \
	    $(MAKE) compile PRESET=$$other || exit; \
	    found="$(CURDIR)/build/$$other/bin/aqwake"; \
	  else \
	    echo "There is no $$other build, so the tests that use it are skipped."; \
	  fi; \
	  set -- "$$@" "-DAQWAKE_$$(echo $$other | tr a-z A-Z)=$$found"; \
	done; \
	cmake $(folder) --log-level=NOTICE "$$@"
	@$(cmake_build)
	@ctest --preset $(PRESET) $(ARGS)

test-long: ## the same, with the long validations
	@AQWAKE_LONG_TESTS=1 $(MAKE) test

paper: build python ## redraw the paper's figures; ARGS go to the script
	@$(python) inputs/paper/figures/make_figures.py $(ARGS)

# A GPU's results are compared with those of the Serial build.
compare = $(if $(gpu),--compare-with build/serial/bin/aqwake)
bench: build python ## run the benchmarks; ARGS go to perf/bench.py
	@$(if $(compare),$(MAKE) serial,true)
	@if [ -f $(folder)/perf/cmake_install.cmake ]; then $(cmake_build) --target perf/all; fi
	@$(python) perf/bench.py $(compare) $(ARGS)

serial single cuda hip mi250x mi300 emulated: ## build build/NAME/bin/aqwake
	@$(MAKE) build PRESET=$@

sweep: build ## hold the verdicts on 192 random decks against physics; ARGS go to the script
	@AQWAKE="$(CURDIR)/$(program)" python3 tests/sweep/sweep.py --jobs $(JOBS) $(ARGS)

gpu-kit: ## write build/gpu-kit, which checks a node's NVIDIA GPU with nothing installed
	@$(MAKE) build PRESET=kit-cuda
	@$(MAKE) build PRESET=kit-cpu
	@python3 tests/gpu/pack_kit.py build/kit-cuda/bin/aqwake build/kit-cpu/bin/aqwake build/gpu-kit

sanitizers: ## run the tests under AddressSanitizer and UBSan
	@$(MAKE) test PRESET=$@

fuzz: python ## fuzz each reader for FUZZ_SECONDS; ARGS name some of the fuzzers
	@$(packages) build fuzz
	@CC=clang CXX=clang++ cmake -S tests/fuzz -B build/fuzz -G Ninja --log-level=NOTICE
	@cmake --build build/fuzz -j $(JOBS)
	@$(python) tests/fuzz/run.py build/fuzz --seconds $(FUZZ_SECONDS) --jobs $(JOBS) $(ARGS)

site_python = NO_MKDOCS_2_WARNING=1 bash cmake/setup/python.sh docs/site/requirements.txt
docs: ## build the manual; open build/site/index.html
	@$(packages) python docs
	@$(site_python) -m mkdocs build --config-file docs/site/mkdocs.yml

docs-test: docs ## read the built manual in a browser
	@$(packages) browser
	@$(site_python) -m pytest -q -p no:cacheprovider --noconftest tests/site/browse.py

gallery: build python ## redraw the gallery and the tutorials' pictures; ARGS name some examples
	@$(python) docs/site/gallery.py $(ARGS)
	@AQWAKE_PLOTS=docs/figures/tutorials $(python) -m pytest -q -p no:cacheprovider tests/docs/test_tutorials.py

validation: build python ## redraw the plots of docs/validation.md, and print their errors
	@AQWAKE_LONG_TESTS=1 AQWAKE_PLOTS=docs/figures/validation \
	  $(python) -m pytest -qs -p no:cacheprovider tests/physics $(ARGS)

# The Serial build's commands spare clang-tidy a matching OpenMP runtime.
lint: ## check formatting, and run clang-tidy, ruff, mypy and shellcheck
	@$(packages) lint python
	@$(MAKE) configure PRESET=serial
	@JOBS=$(JOBS) bash .ci/lint check build/serial

format: ## format the C++ and Python files
	@$(packages) lint python
	@bash .ci/lint format

install: configure ## install under PREFIX (~/.local)
	@$(cmake_build) --target aqwake_cli aqwake
	@cmake --install $(folder) --prefix "$(PREFIX)"

package: ## write an archive and a .deb for any CPU to build/packages
	@$(packages) package
	@$(MAKE) configure PRESET=portable
	@cmake --build --preset portable -j $(JOBS) --target aqwake_cli aqwake
	@cpack --config build/portable/CPackConfig.cmake -B build/packages

clean: ## remove build/; results and the cache stay
	rm -rf build

help:
	@awk -F ':.*## ' '/^[a-z0-9 -]+:.*## / { printf "%-16s %s\n", $$1, $$2 }' Makefile
