# For POSIX systems. `make demo` and `make test` set themselves up, given Python 3.11+ and Rust.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
RUST_SOURCES := Cargo.toml Cargo.lock $(shell find rust -name '*.rs' -o -name Cargo.toml)
DEVELOP := env -u CONDA_PREFIX VIRTUAL_ENV="$(CURDIR)/.venv" PIP_CONSTRAINT=constraints.txt \
	"$(BIN)/maturin" develop --locked

PURPOSES := build $(if $(filter test test-python,$(MAKECMDGOALS)),test) $(filter lint,$(MAKECMDGOALS))
# Python does not look for Pango where Homebrew puts it on Apple Silicon.
RUN := $(if $(wildcard /opt/homebrew/lib),DYLD_FALLBACK_LIBRARY_PATH=/opt/homebrew/lib)

# cargo would warn that it cannot join the jobs of `make -j`.
unexport MAKEFLAGS MFLAGS

.PHONY: demo test test-rust test-python lint check-wheel build system

demo: build
	$(RUN) "$(BIN)/cothrom" demo --national --out demo --overwrite

test: test-rust test-python

test-rust: system
	cargo test --locked

# A file's tests share costly fixtures, so each file stays in one process.
test-python: .venv/.with-tools
	$(RUN) "$(BIN)/pytest" --numprocesses auto --maxprocesses 4 --dist loadfile

# eslint's default format needs packages that Debian only recommends.
lint: .venv/.with-tools
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	"$(BIN)/lint-imports" --no-cache
	NODE_PATH=/usr/share/nodejs eslint --format unix templates/explorer
	tsc
	cargo fmt --all --check
	PYO3_PYTHON="$(BIN)/python" cargo clippy --locked --workspace --all-targets -- -D warnings

# Runs the demo from a wheel, away from the checkout, to show that nothing was left out of it.
check-wheel: .venv/.with-tools
	set -e; scratch=$$(mktemp -d); trap 'rm -rf "$$scratch"' EXIT; \
	"$(BIN)/maturin" build --locked --release --interpreter "$(BIN)/python" --out "$$scratch"; \
	cd "$$scratch"; "$(BIN)/pip" install --quiet --no-deps --target site ./*.whl; \
	export PYTHONPATH="$$scratch/site"; \
	"$(BIN)/python" -c 'import cothrom, sys; sys.exit("site" not in cothrom.__path__[0].split("/"))'; \
	"$(BIN)/python" -m cothrom demo; \
	"$(BIN)/python" -m cothrom verify demo/report.pdf --trust demo/cert.pem

build: .venv/.built

system:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "cothrom needs Python 3.11 or later: run make PYTHON=python3.11")'
	@command -v cargo >/dev/null || { echo "cothrom needs Rust 1.89 or later: install it with rustup"; exit 1; }
	@$(PYTHON) tools/system_packages.py $(PURPOSES)

.venv/.created: | system
	$(PYTHON) -m venv .venv
	"$(BIN)/pip" install --quiet --constraint constraints.txt maturin
	@touch $@

.venv/.built: .venv/.created pyproject.toml constraints.txt $(RUST_SOURCES)
	$(DEVELOP)
	@touch $@

.venv/.with-tools: .venv/.created pyproject.toml constraints.txt $(RUST_SOURCES)
	$(DEVELOP) --extras dev,cluster,pkcs11
	@touch $@ .venv/.built
