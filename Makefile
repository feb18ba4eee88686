TOOLS := node_modules/.bin
INSTALLED := node_modules/.package-lock.json
BUILT := dist/.built
SOURCES := $(shell find packages/*/src packages/*/assembly scripts -name '*.ts') $(wildcard packages/*/layouts/*.yaml) package.json
# --version names the commit, so a new one calls for a new build.
COMMITS := $(wildcard .git/logs/HEAD)

PREFIX ?= /usr/local

.PHONY: help build install uninstall deb demo test lint typecheck fmt bench clean

help: ## List these targets
	@sed -n 's/^\([a-z]*\):.*## \(.*\)/\1 \2/p' Makefile | while read -r name text; do printf '  make %-10s %s\n' "$$name" "$$text"; done

build: $(BUILT) ## Install what is needed, and build the tools into bin/

install: build ## Install the tools, man pages, completions and units; obeys PREFIX and DESTDIR
	@sh scripts/install.sh install "$(PREFIX)" "$(DESTDIR)"

uninstall: ## Remove all of that but the config file
	@sh scripts/install.sh uninstall "$(PREFIX)" "$(DESTDIR)"

deb: build ## Build dist/pipewright.deb, which has its own copy of this Node
	@sh scripts/build-deb.sh dist/pipewright.deb

demo: build ## Run the tools on a sample log
	@sh examples/demo.sh

test: build ## Run all tests
	$(TOOLS)/vitest run

lint: $(INSTALLED) ## Check the style of all code, tests too
	$(TOOLS)/biome ci --error-on-warnings .

typecheck: $(INSTALLED) ## Check the types of the source
	$(TOOLS)/tsc

fmt: $(INSTALLED) ## Format all code, and fix what the linter can
	$(TOOLS)/biome check --write .

bench: build ## Measure speed and memory beside other tools; takes minutes and 25 GB of disk
	npm ci --prefix bench --ignore-scripts
	PATH="$$(sh scripts/from-conda.sh ripgrep=15 || echo /usr/bin):$$PATH" $(TOOLS)/tsx bench/main.ts $(ONLY)

clean: ## Remove all that was built or installed
	rm -rf bin dist .tools node_modules bench/node_modules bench/workloads packages/*/assembly/*.wasm packages/*/layouts/*.layouts

$(INSTALLED): package-lock.json
	npm ci --include=dev --ignore-scripts
	@touch $@

$(BUILT): $(INSTALLED) $(SOURCES) $(COMMITS)
	$(TOOLS)/tsx scripts/build.ts
	@touch $@
