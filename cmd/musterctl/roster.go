package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"muster/client"
	"muster/internal/cli"
	"muster/internal/roster"
)

// rosterLine is one line of output.
type rosterLine struct {
	ID      client.ID `json:"id"`
	Name    string    `json:"name"`
	Tags    []string  `json:"tags"`
	Profile string    `json:"profile,omitempty"`
}

func rosterCommand() *cobra.Command {
	var options roster.Options
	cmd := &cobra.Command{
		Use:   "roster FILE",
		Short: "Print a CSV or xlsx roster as it is read",
		Long: "Print a CSV or xlsx roster as it is read: one JSON object a line, with id, name and tags.\n" +
			"Bad and duplicate rows are listed by line on standard error, and the exit code is then 1.",
		Example: "  musterctl roster units.xlsx --domain mc.example",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return cli.Usagef("one roster file is needed, not %d", len(args))
			}
			return options.Check()
		},
		RunE: func(cmd *cobra.Command, args []string) error { return printRoster(cmd, args[0], options) },
	}
	cmd.Flags().StringVar(&options.Domain, "domain", "", "the `DOMAIN` that completes IDs without an @")
	return cmd
}

func printRoster(cmd *cobra.Command, path string, options roster.Options) error {
	read, err := roster.ReadFile(path, options)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(cmd.OutOrStdout())
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	for _, unit := range read.Units {
		if err := encoder.Encode(rosterLine{unit.ID, unit.Name, append([]string{}, unit.Tags...), unit.Profile}); err != nil {
			return err
		}
	}
	if err := out.Flush(); err != nil {
		return err
	}
	for _, problem := range read.Problems {
		cmd.PrintErrf("%s: line %d: %s\n", path, problem.Line, problem.Text)
	}
	if bad := len(read.Problems); bad > 0 {
		hint := ""
		if slices.ContainsFunc(read.Problems, func(p roster.Problem) bool { return strings.Contains(p.Text, "has no domain") }) {
			hint = "; --domain completes IDs that have no @"
		}
		return fmt.Errorf("%d of %d rows could not be used%s", bad, bad+len(read.Units), hint)
	}
	return nil
}
