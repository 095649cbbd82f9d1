version: "2"

run:
  tests: true
  build-tags: [interop, screenshots]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [muster]

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errname
    - errorlint
    - gocheckcompilerdirectives
    - gocritic
    - godox
    - intrange
    - makezero
    - misspell # With no locale, it accepts British and American spelling.
    - nilerr
    - nolintlint
    - reassign
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign
  exclusions:
    presets: [std-error-handling]
    rules:
      # These tests are written in the harness's words, so that they read as the story of a call.
      - { path: ^internal/e2e/, text: "should not use dot imports" }
  settings:
    misspell:
      ignore-rules: [criterias] # the standard spells an element so
    nolintlint:
      require-explanation: true
      require-specific: true
    # Imports point one way. A file must pass every rule whose patterns match it.
    depguard:
      rules:
        fyne:
          files: ["$all", "!${config-path}/app/**", "!${config-path}/ui/**", "!${config-path}/cmd/muster/**", "!${config-path}/internal/interop/faults/*_test.go"]
          deny:
            - { pkg: fyne.io, desc: "only app, ui and cmd/muster see Fyne" }
            - { pkg: muster/app, desc: "only cmd/muster composes the console" }
            - { pkg: muster/ui, desc: "only app and cmd/muster use the views" }
        ui:
          files: ["${config-path}/ui/**"]
          deny:
            - { pkg: muster/client, desc: "ui draws snapshots and holds no call state" }
            - { pkg: muster/audio, desc: "ui draws snapshots and plays no sound" }
            - { pkg: muster/internal/server, desc: "ui draws snapshots and holds no call state" }
            - { pkg: muster/internal/radio, desc: "ui draws snapshots and holds no call state" }
            - { pkg: muster/internal/drill, desc: "ui draws snapshots and holds no call state" }
        view:
          files: ["${config-path}/internal/view/**"]
          list-mode: strict
          allow: [$gostd, muster/internal/mcptt/geo]
        ui-below-app:
          files: ["${config-path}/ui/**", "!$test"]
          deny:
            - { pkg: muster/app, desc: "app imports ui" }
        client:
          files: ["${config-path}/client/**", "!$test"]
          deny:
            - { pkg: muster/internal/server, desc: "client and server meet only on sockets" }
            - { pkg: muster/audio, desc: "client handles encoded frames and needs no cgo" }
            - { pkg: muster/internal/radio, desc: "radio imports client" }
            - { pkg: muster/internal/drill, desc: "drill imports client" }
            - { pkg: muster/internal/webradio, desc: "webradio imports client" }
        server:
          files: ["${config-path}/internal/server/**"]
          deny:
            - { pkg: muster/client, desc: "client and server meet only on sockets; tests of both go in internal/e2e" }
            - { pkg: muster/audio, desc: "the server relays media without decoding it" }
            - { pkg: muster/internal/radio, desc: "client and server meet only on sockets" }
            - { pkg: muster/internal/drill, desc: "drill imports the server" }
            - { pkg: muster/internal/webradio, desc: "webradio imports the server" }
        audio:
          files: ["${config-path}/audio/**"]
          deny:
            - { pkg: muster/client, desc: "audio knows nothing of calls; internal/radio ties the two" }
            - { pkg: muster/internal/server, desc: "audio knows nothing of calls" }
            - { pkg: muster/internal/radio, desc: "radio imports audio" }
            - { pkg: muster/internal/drill, desc: "drill imports audio" }
        radio:
          files: ["${config-path}/internal/radio/**", "!$test"]
          deny:
            - { pkg: muster/internal/server, desc: "client and server meet only on sockets" }
            - { pkg: muster/internal/drill, desc: "drill is built on top of radios" }
        wire:
          files: ["${config-path}/internal/mcptt/**"]
          list-mode: lax
          allow: [muster/internal/mcptt, muster/internal/textfile]
          deny:
            - { pkg: muster/, desc: "the wire is shared by both sides and depends on neither" }
        helpers:
          files: ["${config-path}/internal/cli/**", "${config-path}/internal/textfile/**", "${config-path}/internal/version/**"]
          deny:
            - { pkg: muster/client, desc: "every command uses these helpers, so they depend on neither side" }
            - { pkg: muster/audio, desc: "every command uses these helpers, so they need no cgo" }
            - { pkg: muster/internal/server, desc: "every command uses these helpers, so they depend on neither side" }
        assets:
          files: ["${config-path}/assets/**", "!$test"]
          list-mode: strict
          allow: [$gostd]
        test-support:
          files: ["$all", "!$test", "!${config-path}/internal/e2e/**", "!${config-path}/internal/interop/**", "!${config-path}/internal/audiotest/**", "!${config-path}/internal/systest/**", "!${config-path}/app/apptest/**"]
          deny:
            - { pkg: muster/internal/audiotest, desc: "for tests only" }
            - { pkg: muster/internal/systest, desc: "for tests only" }
            - { pkg: muster/internal/promise, desc: "for tests only" }
            - { pkg: muster/app/apptest, desc: "for tests only" }
