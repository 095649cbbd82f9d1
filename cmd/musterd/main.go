// Musterd is the MCPTT server.
package main

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net/netip"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"muster/internal/cli"
	"muster/internal/server"
	"muster/internal/server/config"
	"muster/internal/server/monitor"
	"muster/internal/version"
)

func main() { cli.Main(rootCommand()) }

func rootCommand() *cobra.Command {
	var (
		path, stateDir string
		logging        logFlags
	)
	root := &cobra.Command{
		Use:     "musterd --config FILE",
		Short:   "Serve an MCPTT system",
		Long:    "Serve an MCPTT system until interrupted. SIGHUP reloads the configuration and the certificates while calls go on.\nThe log goes to standard error.",
		Example: "  musterd --config testdata/system.toml",
		RunE: func(cmd *cobra.Command, _ []string) error {
			log, err := logging.logger(cmd)
			if err != nil {
				return err
			}
			cfg, err := load(path)
			if err != nil {
				return err
			}
			if stateDir == "" {
				if stateDir, err = defaultStateDir(cfg.Domain, path); err != nil {
					log.Warn("open emergencies will not outlast a restart; give --state-dir", "error", err)
				}
			} else { // the default differs with the file, and is made only when needed
				release, err := claimStateDir(stateDir, log)
				if err != nil {
					return err
				}
				defer release()
			}
			return serve(cmd.Context(), path, cfg, server.Options{Logger: log, StateDir: stateDir})
		},
	}
	root.PersistentFlags().StringVar(&path, "config", "", "the system's configuration, a TOML `FILE`")
	root.Flags().StringVar(&stateDir, "state-dir", "", "keep open alerts and emergencies across a restart in `DIR` (default: under the user's configuration folder)")
	logging.addTo(root)
	root.AddCommand(&cobra.Command{
		Use:     "check --config FILE",
		Short:   "Check a configuration without listening",
		Example: "  musterd check --config testdata/system.toml",
		RunE: func(cmd *cobra.Command, _ []string) error {
			cfg, err := load(path)
			if err != nil {
				return err
			}
			if _, err := cfg.TLS.Load(); err != nil {
				return err
			}
			if _, err := cfg.Keys.Load(); err != nil && !errors.Is(err, fs.ErrPermission) { // the key service may be another user
				cmd.PrintErrln("musterd: warning:", err)
			}
			advice, warnings, err := passwordAdvice(cfg)
			if err != nil {
				return err
			}
			if advice != "" {
				cmd.PrintErrln("musterd:", advice)
			}
			warnings = append(warnings, cfg.Warnings(time.Now())...)
			if _, err := os.Stat(cfg.Keys.Passwords); err == nil && cfg.Keys.URL != "" { // or it may be on the key service's machine
				warnings = append(warnings, keyPasswordWarnings(cfg)...)
			}
			for _, warning := range warnings {
				cmd.PrintErrln("musterd: warning:", warning)
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s is valid (domain %s, users: %d)\n", path, cfg.Domain, len(cfg.Users))
			return err
		},
	})
	root.AddCommand(passwordCommand(&path), keysCommand(&path), initCommand(), renewCommand(&path))
	return root
}

func load(path string) (*config.Config, error) {
	if path == "" {
		return nil, cli.Usagef("--config FILE is required")
	}
	return config.Load(path)
}

// defaultStateDir differs with the file, so that two servers of one domain do not take each other's alerts.
func defaultStateDir(domain, configPath string) (string, error) {
	base, err := os.UserConfigDir()
	if err != nil {
		return "", err
	}
	absolute, err := filepath.Abs(configPath)
	if err != nil {
		return "", err
	}
	digest := sha256.Sum256([]byte(absolute))
	name := regexp.MustCompile(`[^a-zA-Z0-9.-]`).ReplaceAllString(domain, "_") // Windows takes no colon
	return filepath.Join(base, "muster", "musterd", fmt.Sprintf("%.64s-%x", name, digest[:4])), nil
}

func serve(ctx context.Context, path string, cfg *config.Config, options server.Options) error {
	log := options.Logger
	hangUps := make(chan os.Signal, 1)
	signal.Notify(hangUps, syscall.SIGHUP)
	defer signal.Stop(hangUps)
	s, monitored, err := start(cfg, options)
	if err != nil {
		return err
	}
	var monitorAddr netip.AddrPort
	if monitored != nil {
		defer monitored.Close()
		monitorAddr = monitored.Addr()
	}
	log.Info("listening", "sip", orOff(s.Addr()), "tls", orOff(s.TLSAddr()), "xcap", s.XCAPRoot(), "monitor", orOff(monitorAddr), "domain", cfg.Domain, "users", len(cfg.Users), "state_dir", options.StateDir, "version", version.Number)
	warn(log, cfg)
	for ctx.Err() == nil {
		select {
		case <-hangUps:
			if cfg := reload(path, s.Reload, log); cfg != nil {
				log.Info("reloaded", "users", len(cfg.Users), "calls", s.Stats().Calls)
				warn(log, cfg)
			}
		case <-ctx.Done():
		}
	}
	log.Info("stopping", "calls", s.Stats().Calls)
	s.Close()
	stats := s.Stats()
	log.Info("stopped", "forwarded", stats.Forwarded, "malformed", stats.Malformed, "stray", stats.Stray)
	return nil
}

// start also returns the server's monitor, if one is configured.
func start(cfg *config.Config, options server.Options) (*server.Server, *monitor.Monitor, error) {
	if !cfg.Listen.Monitor.IsValid() {
		s, err := server.Start(cfg, options)
		return s, nil, err
	}
	m, err := monitor.Listen(cfg.Listen.Monitor, options.Logger)
	if err != nil {
		return nil, nil, err
	}
	options.Timer = m.Time
	s, err := server.Start(cfg, options)
	if err != nil {
		m.Close()
		return nil, nil, err
	}
	go m.Serve(s.Stats)
	return s, m, nil
}

// reload returns the new configuration if it has been taken up, and otherwise logs why not.
func reload(path string, takeUp func(*config.Config) error, log *slog.Logger) *config.Config {
	cfg, err := config.Load(path)
	if err == nil {
		err = takeUp(cfg)
	}
	if err != nil {
		for mistake := range strings.Lines(err.Error()) {
			log.Error("not reloaded", "why", strings.TrimSpace(mistake))
		}
		return nil
	}
	return cfg
}

func orOff(addr netip.AddrPort) string {
	if !addr.IsValid() {
		return "off"
	}
	return addr.String()
}

func warn(log *slog.Logger, cfg *config.Config) {
	advice, warnings, _ := passwordAdvice(cfg) // the server itself tells of a file that it cannot read
	for _, warning := range append(warnings, cfg.Warnings(time.Now())...) {
		log.Warn(warning)
	}
	if advice != "" {
		log.Warn(advice)
	}
}
