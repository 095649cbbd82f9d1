package main

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"muster/internal/keys/service"
	"muster/internal/mcptt"
	"muster/internal/server/config"
	"muster/internal/version"
)

func keysCommand(path *string) *cobra.Command {
	var (
		stateDir string
		logging  logFlags
	)
	prepare := func() (*config.Config, error) {
		cfg, err := load(*path)
		if err != nil || stateDir != "" {
			return cfg, err
		}
		if stateDir, err = defaultStateDir(cfg.Domain, *path); err != nil {
			return nil, fmt.Errorf("there is no folder for the root secrets; give --state-dir: %w", err)
		}
		stateDir += "-keys" // apart from the call server's
		return cfg, nil
	}
	cmd := &cobra.Command{
		Use:   "keys --config FILE",
		Short: "Serve the keys for end-to-end encryption",
		Long: `Serve the keys for end-to-end encryption until interrupted. Run it as another user than the call server, or on
another machine: whoever reads its state folder can listen to every call. SIGHUP reloads users, groups and the certificate.`,
		Example: "  musterd keys --config system.toml --state-dir /var/lib/muster-keys",
		RunE: func(cmd *cobra.Command, _ []string) error {
			log, err := logging.logger(cmd)
			if err != nil {
				return err
			}
			cfg, err := prepare()
			if err != nil {
				return err
			}
			return serveKeys(cmd.Context(), *path, cfg, service.Options{Logger: log, StateDir: stateDir})
		},
	}
	cmd.PersistentFlags().StringVar(&stateDir, "state-dir", "", "the root secrets are in `DIR` (default: under the user's configuration folder)")
	logging.addTo(cmd)
	cmd.AddCommand(&cobra.Command{
		Use:     "export --config FILE GROUP OUT",
		Short:   "Write a group's secret to a file, for a partner's key service",
		Long:    "Write a group's secret to a new file, for a partner's key service.\nWhoever has the file can work out every past and future key of the group.",
		Example: "  musterd keys export --config system.toml --state-dir /var/lib/muster-keys joint joint.json",
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			cfg, err := prepare()
			if err != nil {
				return err
			}
			group, out := args[0], args[1]
			if !strings.Contains(group, "@") {
				group += "@" + cfg.Domain
			}
			id, err := mcptt.ParseID(group)
			if err != nil {
				return err
			}
			if err := service.Export(cfg, stateDir, id, out); err != nil {
				return err
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "The secret of %s is in %s\n", id, out)
			return err
		},
	})
	return cmd
}

func serveKeys(ctx context.Context, path string, cfg *config.Config, options service.Options) error {
	log := options.Logger
	hangUps := make(chan os.Signal, 1)
	signal.Notify(hangUps, syscall.SIGHUP)
	defer signal.Stop(hangUps)
	s, err := service.Start(cfg, options)
	if err != nil {
		return err
	}
	defer s.Close()
	log.Info("listening", "keys", s.URL(), "domain", cfg.Domain, "users", len(cfg.Users), "period", cfg.Keys.Period, "state_dir", options.StateDir, "version", version.Number)
	warnOfKeyPasswords(log, cfg)
	for {
		select {
		case <-hangUps:
			if cfg := reload(path, s.Reload, log); cfg != nil {
				log.Info("reloaded", "users", len(cfg.Users))
				warnOfKeyPasswords(log, cfg)
			}
		case <-ctx.Done():
			log.Info("stopping")
			return nil
		}
	}
}

func warnOfKeyPasswords(log *slog.Logger, cfg *config.Config) {
	for _, warning := range keyPasswordWarnings(cfg) {
		log.Warn(warning)
	}
}
