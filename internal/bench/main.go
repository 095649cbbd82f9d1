//go:build linux

// Bench measures the table in docs/performance.md, and exits 1 if a target is missed. It runs on Linux, from the
// root of the repository.
//
// A row is a value of type row in a file of its own, named in rows below.
package main

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"muster/internal/cli"
)

var rows = slices.Concat([]row{floorRow, setUp100Row, setUp1000Row, relayRow, loadRow, criteriaRow, growthRow}, consoleRows)

// roles are what this program can be when a row starts it again, with [rig.startRole].
var roles = map[string]func(args []string) error{"reflector": reflector, "hub": hub, "listener": listener}

const roleVariable = "MUSTER_BENCH_ROLE"

func main() {
	if role := roles[os.Getenv(roleVariable)]; role != nil {
		if err := role(os.Args[1:]); err != nil {
			fmt.Fprintln(os.Stderr, "bench:", err)
			os.Exit(1)
		}
		return
	}
	cli.Main(command())
}

func command() *cobra.Command {
	var runs int
	g := &rig{}
	var names, list []string
	for _, r := range rows {
		names, list = append(names, r.name), append(list, fmt.Sprintf("  %-12s%s", r.name, r.title))
	}
	cmd := &cobra.Command{
		Use:       "bench [ROW...]",
		Short:     "Measure Muster against its targets",
		Long:      "Measure these rows, or all of them, and print a table in Markdown:\n" + strings.Join(list, "\n"),
		Example:   `  make bench ARGS="floor relay"`,
		ValidArgs: names, Args: cobra.OnlyValidArgs,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if runs < 1 {
				return cli.Usagef("--runs must be at least 1")
			}
			if g.dir, err = os.MkdirTemp("", "muster-bench"); err != nil {
				return err
			}
			defer os.RemoveAll(g.dir)
			chosen := slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return len(args) > 0 && !slices.Contains(args, r.name) })
			return measureAll(cmd.Context(), cmd, g, chosen, runs)
		},
	}
	cmd.Flags().IntVar(&runs, "runs", 5, "measure each row `N` times")
	cmd.Flags().StringVar(&g.profiles, "profiles", "", "write processor profiles of the server and of the radios to `DIR`, which slows both")
	cmd.Flags().StringVar(&g.images, "images", "docs/images", "write plots to `DIR`")
	return cmd
}

func measureAll(ctx context.Context, cmd *cobra.Command, g *rig, chosen []row, runs int) error {
	var missed []string
	out := cmd.OutOrStdout()
	fmt.Fprintf(out, "%s; runs: %d\n\n%s", machine(), runs, tableHead)
	for _, r := range chosen {
		g.row, g.figures = r.name, nil
		failed := 0
		for run := range runs {
			cmd.PrintErrf("%s: run %d of %d\n", r.name, run+1, runs)
			stolen := stealing()
			err := r.run(ctx, g)
			if ctx.Err() != nil {
				return ctx.Err()
			}
			if err != nil {
				failed++
				cmd.PrintErrf("%s: %v\n", r.name, err)
			} else {
				g.record("Taken by the host of the virtual machine", stolen(), "%")
			}
		}
		if failed > 0 {
			g.record("Runs that gave no figures", float64(failed), "").atMost(0)
		} else if r.finish != nil {
			if err := r.finish(g); err != nil {
				return fmt.Errorf("%s: %w", r.name, err)
			}
		}
		if !g.print(out, r.title) {
			missed = append(missed, r.name)
		}
	}
	if len(missed) > 0 {
		return fmt.Errorf("targets missed: %s", strings.Join(missed, ", "))
	}
	return nil
}
