package cli_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"muster/internal/cli"
	"muster/internal/version"
)

func TestExitCodesAndMessages(t *testing.T) {
	for _, c := range []struct {
		args           string
		code           int
		stdout, stderr string
	}{
		{"do --what work", 0, "", ""},
		{"--version", 0, "tool " + version.Number + "\n", ""},
		{"do --version", 0, "tool " + version.Number + "\n", ""},
		{"do --help", 0, "--what", ""},
		{"help do", 0, "--what", ""},
		{"do --what fail", 1, "", "tool: it broke\n"},
		{"do --what misuse", 2, "", "tool: in short: not so\nTry 'tool do --help'.\n"},
		{"", 2, "", "a command is needed: completion, do"},
		{"completion zsh", 0, "#compdef tool\n", ""},
		{"completion csh", 2, "", "name one shell: bash, fish, powershell, zsh"},
		{"undo", 2, "", `unknown command "undo"`},
		{"help undo", 2, "", `unknown command "undo"`},
		{"do", 2, "", `"what" not set`},
		{"do --what", 2, "", "needs an argument"},
		{"do --how", 2, "", "unknown flag: --how"},
		{"do --what work now", 2, "", `unexpected argument "now"`},
	} {
		t.Run(c.args, func(t *testing.T) {
			var what string
			do := &cobra.Command{Use: "do", RunE: func(*cobra.Command, []string) error {
				return map[string]error{
					"fail": errors.New("it broke"), "misuse": fmt.Errorf("in short: %w", cli.Usagef("not so")),
				}[what]
			}}
			do.Flags().StringVar(&what, "what", "", "")
			if err := do.MarkFlagRequired("what"); err != nil {
				t.Fatal(err)
			}
			var stdout, stderr strings.Builder
			root := &cobra.Command{Use: "tool"}
			root.AddCommand(do)
			root.SetOut(&stdout)
			root.SetErr(&stderr)
			if code := cli.Run(t.Context(), root, strings.Fields(c.args)); code != c.code {
				t.Errorf("exit code %d, want %d", code, c.code)
			}
			for _, s := range [][2]string{{stdout.String(), c.stdout}, {stderr.String(), c.stderr}} {
				if got, want := s[0], s[1]; strings.Count(got, want) != 1 {
					t.Errorf("printed %q, want %q once", got, want)
				}
			}
		})
	}
}
