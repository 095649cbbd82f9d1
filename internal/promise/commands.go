package promise

import (
	"fmt"
	"io"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"muster/internal/cli"
)

// KeepCommands is [Keep] for a program's commands, and the types, short forms and defaults of their flags.
func KeepCommands(t *testing.T, program *cobra.Command) {
	t.Helper()
	program.SetOut(io.Discard)
	if code := cli.Run(t.Context(), program, []string{"--version"}); code != cli.ExitOK { // it adds what all programs share
		t.Fatalf("--version exits with %d", code)
	}
	Keep(t, program.Name(), commandLines(program))
}

func commandLines(cmd *cobra.Command) []string {
	lines := []string{cmd.CommandPath()}
	for _, alias := range cmd.Aliases {
		lines = append(lines, fmt.Sprintf("%s is also %s", cmd.CommandPath(), alias))
	}
	describe := func(f *pflag.Flag) {
		flag := cmd.CommandPath() + " --" + f.Name
		lines = append(lines, fmt.Sprintf("%s %s, default %q", flag, f.Value.Type(), f.DefValue))
		if f.Shorthand != "" {
			lines = append(lines, flag+" is also -"+f.Shorthand)
		}
		if f.NoOptDefVal != "" && f.Value.Type() != "bool" {
			lines = append(lines, flag+" needs no value")
		}
	}
	cmd.LocalFlags().VisitAll(describe)
	cmd.InheritedFlags().VisitAll(describe)
	for _, sub := range cmd.Commands() {
		lines = append(lines, commandLines(sub)...)
	}
	return lines
}
