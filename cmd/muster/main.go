// Command muster is the dispatcher's console.
package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"muster/app"
	"muster/client"
	_ "muster/cmd/muster/internal/locale" // must run before Fyne starts
	"muster/internal/cli"
	"muster/internal/drill"
	"muster/internal/settings"
	"muster/internal/textfile"
	"muster/ui"
)

// passwordVariable keeps the password off the command line, which other users of the machine can read.
const passwordVariable = "MUSTER_PASSWORD"

var appearances = map[string]ui.Appearance{"system": ui.AppearanceSystem, "dark": ui.AppearanceDark, "light": ui.AppearanceLight}

func main() { cli.Main(newCommand(checkDisplay)) }

func newCommand(checkDisplay func() error) *cobra.Command {
	var config app.Config
	var id, sipID, psi, transport, theme, passwordFile, login string
	cmd := &cobra.Command{
		Use:   "muster",
		Short: "A dispatcher's console for mission critical push-to-talk",
		Long: `Muster is a dispatcher's console for mission critical push-to-talk (3GPP MCPTT).

It opens on the profile that was used last or, with none, in training mode: a simulated town on this computer.
With no display, training is a short call in the terminal.`,
		Example: `  muster
  muster --drill firefighter-down
  muster --profile "Control room"
  muster --server 127.0.0.1:25060 --id sip:desk1@mc.example --password-file desk1.txt`,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if appearance, known := appearances[strings.ToLower(theme)]; known {
				config.Appearance = &appearance
			} else if theme != "" {
				return cli.Usagef("--theme is system, dark or light, not %q", theme)
			}
			config.Server, config.ID, config.PSI = settings.WithPort(config.Server, transport), client.ID(id), client.ID(psi)
			config.SIPID = client.ID(sipID)
			config.Transport = client.Transport(strings.ToLower(transport))
			if config.Browser = strings.EqualFold(login, "browser"); !config.Browser && !strings.EqualFold(login, "password") {
				return cli.Usagef("--login is password or browser, not %q", login)
			}
			if passwordFile != "" {
				if config.Password, err = textfile.FirstLineOf(passwordFile); err != nil {
					return fmt.Errorf("--password-file: %w", err)
				}
			} else if config.Server != "" || config.Profile != "" {
				config.Password = os.Getenv(passwordVariable)
			}
			if err := config.Check(); err != nil {
				return cli.Usagef("%w", err)
			}
			if err := checkDisplay(); err != nil {
				return withoutWindow(cmd, config, err)
			}
			return showWindow(cmd.Context(), config)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&config.Profile, "profile", "", "start on the stored profile `NAME`")
	flags.BoolVar(&config.Training, "training", false, "start in training, whichever profile was used last")
	flags.StringVar(&config.Drill, "drill", "", "start in training, with the bundled drill or the drill's file `NAME|FILE`")
	flags.StringVar(&config.Server, "server", "", "join the system at `HOST[:PORT]` without storing it; needs --id")
	flags.StringVar(&id, "id", "", "this desk's MCPTT ID, a `URI` such as sip:desk1@mc.example")
	flags.StringVar(&passwordFile, "password-file", "", "with --server or --profile, take the password from the first line of `FILE` (default: the variable "+passwordVariable+")")
	flags.StringVar(&psi, "psi", "", "the server's service identity, a `URI` (default sip:mcptt@ and the ID's domain)")
	flags.StringVar(&sipID, "sip-id", "", "the `URI` by which a SIP core knows this desk (default: the MCPTT ID)")
	flags.StringVar(&config.Proxy, "proxy", "", "send every request through the outbound proxy at `HOST[:PORT]`")
	flags.StringVar(&transport, "transport", "", "signal over `tcp|tls|udp` (default tcp)")
	flags.StringVar(&config.CAFile, "ca", "", "believe the CA certificates in `FILE` for TLS and HTTPS (default: the system's)")
	flags.StringVar(&login, "login", "password", "with --server, sign in by `password|browser`")
	flags.StringVar(&config.XCAP, "xcap", "", "the root `URL` of the user profile; a Muster server names its own")
	flags.StringVar(&config.KeyService, "key-service", "", "the `URL` of the key service (default: the one that the server names)")
	flags.StringVar(&config.Dir, "config-dir", "", "keep settings, profiles and journals in `FOLDER` (default muster in the user's configuration folder)")
	flags.StringVar(&theme, "theme", "", "the colours for this run: `system|dark|light` (default: as set in Settings)")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("drill", func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
		return drill.Names(), cobra.ShellCompDirectiveDefault
	}))
	return cmd
}

// withoutWindow never lets a training call pass for the live system that was asked for or expected.
func withoutWindow(cmd *cobra.Command, config app.Config, cause error) error {
	const instead = "`musterctl radio` joins a system without a window"
	if config.Server != "" {
		return fmt.Errorf("no display: %w; %s", cause, instead)
	}
	if config.Drill != "" {
		return fmt.Errorf("no display: %w; `musterctl drill run` plays a drill without a window", cause)
	}
	if profile, err := startingProfile(config); err != nil {
		return err
	} else if profile != "" {
		return fmt.Errorf("no display: %w; the profile %q needs a window; %s, and `muster --training` runs a training call here", cause, profile, instead)
	}
	fmt.Fprintf(cmd.OutOrStdout(), "No display: %v. Here is a short training call in the terminal instead.\n\n", cause)
	err := drill.Demonstrate(cmd.Context(), cmd.OutOrStdout())
	if interrupted := cmd.Context().Err(); interrupted != nil && errors.Is(err, interrupted) {
		return nil
	}
	return err
}

// startingProfile names the profile that a window would start on, if any. Settings that cannot be read have none.
func startingProfile(config app.Config) (string, error) {
	dir, stored := config.Dir, settings.Default()
	if dir == "" {
		dir, _ = settings.DefaultDir()
	}
	if dir != "" && !config.Training {
		stored, _, _ = settings.Read(dir)
	}
	if config.Profile != "" {
		profile, err := stored.Require(config.Profile)
		return profile.Name, err
	}
	profile, _ := stored.Profile(stored.LastUsed)
	return profile.Name, nil
}
