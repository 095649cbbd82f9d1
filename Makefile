GO ?= go
LINT_VERSION := 2.15.0
EXE := $(shell $(GO) env GOEXE 2>/dev/null)
LINT := .tools/golangci-lint$(EXE)
# Looked up at each use, which is after the set-up has had its chance to install the libraries.
TAGS = $(shell pkg-config --exists vo-amrwbenc opencore-amrwb 2>/dev/null && echo amrwb)
FYNE_VERSION := 1.7.4
MINGW := x86_64-w64-mingw32-gcc
PREFIX ?= /usr/local
# The scripts read these from the environment, where a path needs no quoting.
export GO PREFIX DESTDIR

.PHONY: build run test interop bench soak screenshots lint cross release install uninstall package bundle
.PHONY: setup setup-test setup-interop setup-lint setup-package linter

# build: bin/muster, bin/musterd and bin/musterctl.
build: setup
	CGO_ENABLED=1 $(GO) build -tags "$(TAGS)" -o bin/ ./cmd/muster ./cmd/musterctl
	CGO_ENABLED=0 $(GO) build -o bin/ ./cmd/musterd

# run: the console. Pass flags as ARGS="--help".
run: setup
	CGO_ENABLED=1 $(GO) build -tags "$(TAGS)" -o bin/ ./cmd/muster
	bin/muster$(EXE) $(ARGS)

# test: needs no display and no sound card.
test: setup-test
	CGO_ENABLED=1 $(GO) test -tags "$(TAGS)" -race -timeout 30m ./...

# interop: against programs that are not ours, on loopback and in network namespaces. Linux only; some of it needs root.
interop: setup-interop
	CGO_ENABLED=1 $(GO) test -tags "interop,$(TAGS)" -count 1 ./internal/interop/...

# bench: the table in docs/performance.md. Linux only. Choose rows as ARGS="floor relay"; ARGS=--help lists them.
bench: setup-test
	CGO_ENABLED=1 $(GO) run -tags "$(TAGS)" ./internal/bench $(ARGS)

# soak: calls, emergencies and faults against the real console. Linux only, as root. SOAK=5m is a short run.
SOAK ?= 30m
soak: setup-interop
	MUSTER_SOAK=$(SOAK) CGO_ENABLED=1 $(GO) test -tags "interop,$(TAGS)" -count 1 -timeout 0 -v -run '^TestSoak$$' ./internal/interop/faults

# screenshots: retakes the pictures in docs/images. It needs no display.
screenshots: setup-test
	CGO_ENABLED=1 $(GO) test -tags "screenshots,$(TAGS)" -count 1 -run '^TestScreenshot' ./app

# lint: also holds go.mod tidy, the licences permissive, and some packages free of the need for a C compiler.
lint: setup-lint linter cross
	$(GO) mod tidy -diff
	for system in linux windows darwin; do GOOS=$$system sh internal/packaging/notices.sh >/dev/null || exit; done
	CGO_ENABLED=1 $(GO) build ./...
	CGO_ENABLED=1 $(GO) vet -tags "interop,screenshots,$(TAGS)" ./...
	CGO_ENABLED=1 $(LINT) run --allow-parallel-runners --build-tags "interop,screenshots,$(TAGS)" ./...
	CGO_ENABLED=0 $(GO) build ./client/... ./audio/... ./cmd/musterd ./cmd/musterctl

# cross: compiles what can be for Windows and macOS, and keeps nothing. Optimising would only take longer.
CROSS = $(GO) build -gcflags "all=-N -l -dwarf=false"
cross: setup-lint
	CGO_ENABLED=0 GOOS=darwin GOARCH=arm64 $(CROSS) ./cmd/musterd ./cmd/musterctl ./internal/hands
	CGO_ENABLED=0 GOOS=windows GOARCH=amd64 $(CROSS) ./cmd/musterd ./cmd/musterctl
	CGO_ENABLED=1 GOOS=windows GOARCH=amd64 CC=$(MINGW) CGO_CFLAGS=-O0 $(CROSS) -tags nolibopusfile ./audio/... ./internal/hands

# release: the programs in bin/release, stripped and without libopusfile, which they do not use.
RELEASE = $(GO) build $(TRIM) -ldflags "-s -w" -o bin/release/
release: setup
	CGO_ENABLED=1 $(RELEASE) -tags "nolibopusfile,$(TAGS)" ./cmd/muster ./cmd/musterctl
	CGO_ENABLED=0 $(RELEASE) ./cmd/musterd
	sh internal/packaging/notices.sh >bin/release/THIRD-PARTY.txt

# install, uninstall: under DESTDIR and PREFIX. See docs/install.md.
install:
	@sh internal/packaging/install.sh check
	@if command -v $(GO) >/dev/null || [ ! -d bin/release ]; then $(MAKE) --no-print-directory release; \
	else echo "Go is not on PATH, as under sudo, so this installs what 'make release' last built."; fi
	@sh internal/packaging/install.sh console server
	@sh internal/packaging/install.sh tell

uninstall:
	@sh internal/packaging/install.sh remove

# package: Debian packages and a tarball in dist/. -trimpath keeps this machine's paths out, and costs a build from cold.
package: TRIM := -trimpath
package: setup-package release
	sh internal/packaging/package.sh

# bundle: this system's console by `fyne package`, with musterd and musterctl, as one archive in dist/.
bundle: setup
	GOBIN="$$(pwd -W 2>/dev/null || pwd)/.tools" $(GO) install fyne.io/tools/cmd/fyne@v$(FYNE_VERSION)
	TAGS="nolibopusfile,$(TAGS)" sh internal/packaging/bundle.sh

setup:
	@sh .ci/setup.sh build

setup-test:
	@sh .ci/setup.sh test

setup-interop:
	@sh .ci/setup.sh interop

setup-lint:
	@sh .ci/setup.sh lint

setup-package:
	@sh .ci/setup.sh package

# The linter is installed beside the source, so that its dependencies stay out of go.mod.
linter:
	@if [ "$$($(LINT) version --short 2>/dev/null)" != "$(LINT_VERSION)" ]; then \
		echo "Installing golangci-lint $(LINT_VERSION) into .tools"; \
		GOBIN="$$(pwd -W 2>/dev/null || pwd)/.tools" $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$(LINT_VERSION); \
	fi
