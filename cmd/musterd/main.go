// Musterd is the MCPTT server.
package main

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"

	"github.com/spf13/cobra"

	"muster/internal/cli"
	"muster/internal/server"
	"muster/internal/server/config"
	"muster/internal/version"
)

func main() { cli.Main(rootCommand()) }

func rootCommand() *cobra.Command {
	var (
		path, stateDir string
		verbose        bool
	)
	root := &cobra.Command{
		Use:     "musterd --config FILE",
		Short:   "Serve an MCPTT system",
		Long:    "Serve an MCPTT system until interrupted. The log goes to standard error.",
		Example: "  musterd --config testdata/system.toml",
		RunE: func(cmd *cobra.Command, _ []string) error {
			cfg, err := load(path)
			if err != nil {
				return err
			}
			log := newLogger(cmd.ErrOrStderr(), verbose)
			if stateDir == "" {
				if stateDir, err = defaultStateDir(cfg.Domain, path); err != nil {
					log.Warn("open alerts will not outlast a restart; give --state-dir", "error", err)
				}
			}
			return serve(cmd.Context(), cfg, server.Options{Logger: log, StateDir: stateDir})
		},
	}
	root.PersistentFlags().StringVar(&path, "config", "", "the system's configuration, a TOML `FILE` (required)")
	root.Flags().StringVar(&stateDir, "state-dir", "", "keep open alerts across a restart in `DIR` (default: under the user's configuration folder)")
	root.Flags().BoolVar(&verbose, "verbose", false, "log debugging detail too")
	root.AddCommand(&cobra.Command{
		Use:     "check --config FILE",
		Short:   "Check a configuration without listening",
		Example: "  musterd check --config testdata/system.toml",
		RunE: func(cmd *cobra.Command, _ []string) error {
			cfg, err := load(path)
			if err != nil {
				return err
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s is valid (domain %s, users: %d)\n", path, cfg.Domain, len(cfg.Users))
			return err
		},
	})
	return root
}

func load(path string) (*config.Config, error) {
	if path == "" {
		return nil, cli.Usagef("--config FILE is required")
	}
	return config.Load(path)
}

func newLogger(w io.Writer, verbose bool) *slog.Logger {
	level := slog.LevelInfo
	if verbose {
		level = slog.LevelDebug
	}
	return slog.New(slog.NewTextHandler(w, &slog.HandlerOptions{Level: level}))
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

func serve(ctx context.Context, cfg *config.Config, options server.Options) error {
	log := options.Logger
	s, err := server.Start(cfg, options)
	if err != nil {
		return err
	}
	log.Info("listening", "sip", s.Addr(), "domain", cfg.Domain, "users", len(cfg.Users), "state_dir", options.StateDir, "version", version.Number)
	<-ctx.Done()
	log.Info("stopping", "calls", s.Stats().Calls)
	s.Close()
	stats := s.Stats()
	log.Info("stopped", "forwarded", stats.Forwarded, "malformed", stats.Malformed, "stray", stats.Stray)
	return nil
}
