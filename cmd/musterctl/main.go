// Musterctl is Muster without a window, for scripts and tests.
package main

import (
	"github.com/spf13/cobra"

	"muster/internal/cli"
)

func main() { cli.Main(rootCommand()) }

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:     "musterctl",
		Short:   "Use an MCPTT system without a window",
		Example: "  musterctl radio --server 127.0.0.1:25060 --id sip:engine1@mc.example",
	}
	root.AddCommand(radioCommand(), rosterCommand(), drillCommand(), loadCommand())
	return root
}
