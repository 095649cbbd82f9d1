// Command muster is the dispatcher's console.
package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"muster/app"
	"muster/client"
	_ "muster/cmd/muster/internal/locale" // must run before Fyne starts
	"muster/internal/cli"
	"muster/internal/drill"
	"muster/ui"
)

var appearances = map[string]ui.Appearance{"system": ui.AppearanceSystem, "dark": ui.AppearanceDark, "light": ui.AppearanceLight}

func main() { cli.Main(newCommand(checkDisplay)) }

func newCommand(checkDisplay func() error) *cobra.Command {
	var server, id, psi, transport, theme, dir string
	cmd := &cobra.Command{
		Use:   "muster",
		Short: "A dispatcher's console for mission critical push-to-talk",
		Long: `Muster is a dispatcher's console for mission critical push-to-talk (3GPP MCPTT).

With no server it opens in training mode: a simulated town on this computer.
With no display it runs a short training call in the terminal instead.`,
		Example: `  muster
  muster --server 127.0.0.1:25060 --id sip:desk1@mc.example --theme dark`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			appearance, known := appearances[strings.ToLower(theme)]
			if !known {
				return cli.Usagef("--theme is system, dark or light, not %q", theme)
			}
			config := app.Config{Server: server, ID: client.ID(id), PSI: client.ID(psi), Transport: client.Transport(strings.ToLower(transport)), Dir: dir}
			if err := config.Check(); err != nil {
				return cli.Usagef("%w", err)
			}
			if err := checkDisplay(); err != nil {
				return withoutWindow(cmd, config, err)
			}
			return showWindow(cmd.Context(), config, appearance)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&server, "server", "", "join the system at `HOST:PORT`; needs --id")
	flags.StringVar(&id, "id", "", "this desk's MCPTT ID, a `URI` such as sip:desk1@mc.example")
	flags.StringVar(&psi, "psi", "", "the server's service identity, a `URI` (default sip:mcptt@ and the ID's domain)")
	flags.StringVar(&transport, "transport", "", "signal over `tcp|udp` (default tcp)")
	flags.StringVar(&dir, "config-dir", "", "keep saved selections and the emergency state in `FOLDER` (default muster in the user's configuration folder)")
	flags.StringVar(&theme, "theme", "system", "the colours: `system|dark|light`")
	return cmd
}

func withoutWindow(cmd *cobra.Command, config app.Config, cause error) error {
	if config.Server != "" {
		return fmt.Errorf("no display: %w; `musterctl radio` joins a system without a window", cause)
	}
	fmt.Fprintf(cmd.OutOrStdout(), "No display: %v. Here is a short training call in the terminal instead.\n\n", cause)
	err := drill.Demonstrate(cmd.Context(), cmd.OutOrStdout())
	if interrupted := cmd.Context().Err(); interrupted != nil && errors.Is(err, interrupted) {
		return nil
	}
	return err
}
