# Shortcuts. The Python package itself is built by pip; see setup.py.
PYTHON ?= python3
CFLAGS ?= -O3
VENV := .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check --quiet

SOURCES := $(wildcard csrc/*.c)
HEADERS := $(wildcard csrc/*.h csrc/include/*.h)
BINDING := $(wildcard pywcsunits/*.pyx pywcsunits/*.px[di])
REQUIRED := -std=c11 -ffp-contract=off -pthread -Icsrc -Icsrc/include
WARNINGS := -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wvla -Werror
C_TESTS := test_parser test_kernels test_pool

.PHONY: demo test test-c sanitize fuzz lint format clean
.SECONDARY:

demo: $(VENV)/.built
	$(BIN)/python examples/demo.py

test: $(VENV)/.built $(VENV)/.group-test test-c
	$(BIN)/python -m pytest

# The Python environment

$(VENV)/.created:
	$(PYTHON) -m venv $(VENV)
	$(PIP) install "pip>=25.1"
	touch $@

$(VENV)/.built: $(VENV)/.created setup.py pyproject.toml $(SOURCES) $(HEADERS) $(BINDING)
	$(PIP) install --editable .
	touch $@

$(VENV)/.group-%: $(VENV)/.created pyproject.toml
	$(PIP) install --group $*
	touch $@

# The C core. $(call variant,name,compiler and flags) compiles it into build/name.

define variant
build/$(1)/%.o: csrc/%.c $(HEADERS)
	@mkdir -p $$(@D)
	$(2) $(REQUIRED) -c $$< -o $$@
build/$(1)/test_%: tests/c/test_%.c tests/c/check.h $(SOURCES:csrc/%.c=build/$(1)/%.o)
	$(2) $(REQUIRED) $$(filter %.c %.o,$$^) -lm -o $$@
endef

ASAN := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all
$(eval $(call variant,plain,$(CC) $(CFLAGS)))
$(eval $(call variant,asan,$(CC) $(ASAN)))
$(eval $(call variant,tsan,$(CC) -O1 -g -fsanitize=thread))
$(eval $(call variant,fuzz,clang $(ASAN) -fsanitize=fuzzer-no-link))

run_each = set -e; $(foreach program,$^,$(RUNNER) $(program);)

test-c: $(C_TESTS:%=build/plain/%)
	$(run_each)

# Older sanitizer run-times crash under the address randomisation of newer kernels.
sanitize: RUNNER = $(shell setarch -R true 2>/dev/null && echo setarch -R)
sanitize: $(C_TESTS:%=build/asan/%) build/tsan/test_pool
	$(run_each)

FUZZ_SECONDS ?= 600
TEXT_SOURCES := $(addprefix csrc/,converter.c double_double.c lexer.c parser.c \
	product.c scale.c spec.c translate.c vocabulary.c)

build/fuzz/fuzz: tests/c/fuzz.c $(TEXT_SOURCES:csrc/%.c=build/fuzz/%.o)
	clang $(ASAN) -fsanitize=fuzzer $(REQUIRED) $^ -lm -o $@

fuzz: build/fuzz/fuzz
	mkdir -p build/fuzz/corpus
	$< build/fuzz/corpus -dict=tests/c/fuzz.dict -artifact_prefix=build/fuzz/ \
		-max_len=8400 -timeout=2 -max_total_time=$(FUZZ_SECONDS)

# Style

C_PROGRAMS := $(SOURCES) $(wildcard tests/c/*.c examples/c/*.c)
C_FILES := $(C_PROGRAMS) $(HEADERS) $(wildcard tests/c/*.h benchmarks/*.c)

lint: $(VENV)/.built $(VENV)/.group-test $(VENV)/.group-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint $(BINDING) $(wildcard examples/cython/*.pyx)
	$(BIN)/clang-format --dry-run --Werror $(C_FILES)
	$(CC) $(REQUIRED) $(WARNINGS) -fsyntax-only $(C_PROGRAMS)
	$(CC) $(REQUIRED) $(WARNINGS) -fsyntax-only -DPWU_PORTABLE $(C_PROGRAMS)
	$(BIN)/mypy

format: $(VENV)/.group-lint
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .
	$(BIN)/clang-format -i $(C_FILES)

clean:
	rm -rf build dist $(VENV) *.egg-info pywcsunits/*.so
