package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"muster/client"
	"muster/internal/cli"
	"muster/internal/load"
	"muster/internal/mcptt/sipua"
)

func loadCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "load",
		Short: "Put a test server under the load of many radios",
		Example: `  musterctl load config --radios 5000 > load.toml
  musterd --config load.toml &
  musterctl load run talk --server 127.0.0.1:5060 --radios 5000 --calls 100 --size 20`,
	}
	cmd.AddCommand(loadConfigCommand(), loadRunCommand())
	return cmd
}

const (
	loadDomain      = "mc.example"
	loadDomainUsage = "the `DOMAIN` of the users load1, load2 and so on"
)

func loadConfigCommand() *cobra.Command {
	var radios int
	var domain string
	var port, monitorPort uint16
	cmd := &cobra.Command{
		Use:     "config",
		Short:   "Print the configuration of a server on loopback that has the radios' users",
		Example: "  musterctl load config --radios 5000 > load.toml",
		RunE: func(cmd *cobra.Command, _ []string) error {
			if radios < 2 || radios > load.MaxRadios {
				return cli.Usagef("--radios is from 2 to %d, not %d", load.MaxRadios, radios)
			}
			if err := load.CheckDomain(domain); err != nil {
				return cli.Usagef("--domain: %w", err)
			}
			_, err := io.WriteString(cmd.OutOrStdout(), load.Configuration(domain, port, monitorPort, radios))
			return err
		},
	}
	cmd.Flags().IntVar(&radios, "radios", 5000, "make `N` users")
	cmd.Flags().StringVar(&domain, "domain", loadDomain, loadDomainUsage)
	cmd.Flags().Uint16Var(&port, "port", 5060, "serve SIP on `PORT`")
	cmd.Flags().Uint16Var(&monitorPort, "monitor-port", 0, "serve health and metrics on `PORT` (default: a free one, which the server logs)")
	return cmd
}

// loadRun is the flags of "load run".
type loadRun struct {
	load.Plan
	transport, passwordFile string
}

func loadRunCommand() *cobra.Command {
	f := &loadRun{}
	cmd := &cobra.Command{
		Use:   "run setup|floor|talk|areas --server HOST:PORT",
		Short: "Sign in many radios, have them call, and time the server",
		Long: `Sign in many radios, each a real client, and have them play a scenario:
  setup   place the calls, end them once all have joined, and begin again
  floor   press PTT in turn, for a moment each
  talk    talk in every call all the time, for 5 s each
  areas   report positions every 5 s, driving in and out of areas that are being called

Progress goes to standard error, and the result to standard output as JSON. The exit code is 1 if anything failed.
The calls are real, so name only a test system of your own.`,
		Example: "  musterctl load run talk --server 127.0.0.1:5060 --radios 5000 --calls 100 --size 20",
		Args:    needs(1, "one scenario (setup, floor, talk or areas)"),
		RunE:    f.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.Client.Server, "server", "", "the server at `HOST[:PORT]`, which has the users from \"load config\" (required)")
	flags.IntVar(&f.Calls, "calls", 1, "run `N` calls at once")
	flags.IntVar(&f.Size, "size", 20, "`N` participants in each call, the caller included")
	flags.IntVar(&f.Radios, "radios", 0, "sign in `N` radios in all (default: those of the calls, and twice as many for areas)")
	flags.IntVar(&f.Consoles, "consoles", 0, "`N` participants of each call follow the directory and the roster, as a console does")
	flags.DurationVar(&f.Duration, "duration", 30*time.Second, "measure for this `TIME`")
	flags.StringVar(&f.Domain, "domain", loadDomain, loadDomainUsage)
	flags.StringVar(&f.transport, "transport", "tcp", "signal over `tcp|tls|udp`")
	flags.StringVar(&f.Client.CAFile, "ca", "", "believe the CA certificates in `FILE` (default: the system's)")
	flags.StringVar(&f.passwordFile, "password-file", "", "take every user's password from the first line of `FILE` (default: the variable "+passwordVariable+")")
	return cmd
}

func (f *loadRun) check(cmd *cobra.Command, scenario string) error {
	f.Scenario, f.Client.Transport = load.Scenario(scenario), client.Transport(f.transport)
	if !cmd.Flags().Changed("radios") {
		if f.Radios = f.Calls * f.Size; f.Scenario == load.Areas {
			f.Radios *= 2
		}
	}
	switch {
	case f.Client.Server == "":
		return errors.New("--server HOST:PORT is required")
	case !sipua.IsServer(f.Client.Server):
		return fmt.Errorf("--server is HOST or HOST:PORT, not %q", f.Client.Server)
	case f.transport != "tcp" && f.transport != "tls" && f.transport != "udp":
		return fmt.Errorf("--transport is tcp, tls or udp, not %q", f.transport)
	}
	return f.Check()
}

func (f *loadRun) run(cmd *cobra.Command, args []string) (err error) {
	if err := f.check(cmd, args[0]); err != nil {
		return cli.Usagef("%w", err)
	}
	if f.Client.Password, err = readPassword(f.passwordFile); err != nil {
		return fmt.Errorf("--password-file: %w", err)
	}
	f.Progress = func(line string) { cmd.PrintErrln(line) }
	result, err := load.Run(cmd.Context(), f.Plan)
	if err != nil {
		return err
	}
	if err := json.NewEncoder(cmd.OutOrStdout()).Encode(result); err != nil {
		return err
	}
	return result.Err()
}
