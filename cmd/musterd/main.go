// Musterd is the MCPTT server.
package main

import (
	"context"
	"fmt"
	"io"
	"log/slog"

	"github.com/spf13/cobra"

	"muster/internal/cli"
	"muster/internal/server"
	"muster/internal/server/config"
	"muster/internal/version"
)

func main() { cli.Main(rootCommand()) }

func rootCommand() *cobra.Command {
	var (
		path    string
		verbose bool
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
			return serve(cmd.Context(), cfg, newLogger(cmd.ErrOrStderr(), verbose))
		},
	}
	root.PersistentFlags().StringVar(&path, "config", "", "the system's configuration, a TOML `FILE` (required)")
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

func serve(ctx context.Context, cfg *config.Config, log *slog.Logger) error {
	s, err := server.Start(cfg, server.Options{Logger: log})
	if err != nil {
		return err
	}
	log.Info("listening", "sip", s.Addr(), "domain", cfg.Domain, "users", len(cfg.Users), "version", version.Number)
	<-ctx.Done()
	log.Info("stopping", "calls", s.Stats().Calls)
	s.Close()
	stats := s.Stats()
	log.Info("stopped", "forwarded", stats.Forwarded, "malformed", stats.Malformed, "stray", stats.Stray)
	return nil
}
