GO ?= go
LINT_VERSION := 2.15.0
EXE := $(shell $(GO) env GOEXE)
LINT := .tools/golangci-lint$(EXE)

.PHONY: build run test lint setup setup-test linter

# build: bin/muster, bin/musterd and bin/musterctl.
build: setup
	CGO_ENABLED=1 $(GO) build -o bin/ ./cmd/muster ./cmd/musterctl
	CGO_ENABLED=0 $(GO) build -o bin/ ./cmd/musterd

# run: the console. Pass flags as ARGS="--help".
run: setup
	CGO_ENABLED=1 $(GO) build -o bin/ ./cmd/muster
	bin/muster$(EXE) $(ARGS)

# test: needs no display and no sound card.
test: setup-test
	CGO_ENABLED=1 $(GO) test -race ./...

# lint: the last step holds the packages that must compile without a C compiler.
lint: setup linter
	CGO_ENABLED=1 $(GO) build ./...
	CGO_ENABLED=1 $(GO) vet ./...
	CGO_ENABLED=1 $(LINT) run --allow-parallel-runners ./...
	CGO_ENABLED=0 $(GO) build ./client/... ./audio/... ./cmd/musterd ./cmd/musterctl

setup:
	@sh .ci/setup.sh build

setup-test:
	@sh .ci/setup.sh test

# The linter is installed beside the source, so that its dependencies stay out of go.mod.
linter:
	@if [ "$$($(LINT) version --short 2>/dev/null)" != "$(LINT_VERSION)" ]; then \
		echo "Installing golangci-lint $(LINT_VERSION) into .tools"; \
		GOBIN="$$(pwd -W 2>/dev/null || pwd)/.tools" $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$(LINT_VERSION); \
	fi
