package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"muster/internal/cli"
	"muster/internal/drill"
)

func drillCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "drill",
		Short:   "List, check and run training drills",
		Example: "  musterctl drill run firefighter-down --junit report.xml",
	}
	cmd.AddCommand(&cobra.Command{
		Use:     "list",
		Short:   "Print the bundled drills, one a line",
		Example: "  musterctl drill list",
		RunE:    listDrills,
	}, &cobra.Command{
		Use:     "show NAME",
		Short:   "Print a bundled drill's file, to start your own from",
		Example: "  musterctl drill show firefighter-down > mine.toml",
		Args:    needs(1, "one drill's name"),
		RunE:    showDrill,
	}, &cobra.Command{
		Use:     "check NAME|FILE",
		Short:   "List the mistakes in a drill and its clips, without running it",
		Example: "  musterctl drill check mine.toml",
		Args:    needs(1, "one drill's name or file"),
		RunE:    checkDrill,
	}, &cobra.Command{
		Use:     "config NAME|FILE FOLDER",
		Short:   "Write a server configuration with a drill's users, for run --server",
		Example: "  musterctl drill config roll-call site && musterd --config site/system.toml",
		Args:    needs(2, "a drill and then a folder"),
		RunE:    configureForDrill,
	}, drillRunCommand())
	for _, sub := range cmd.Commands() {
		sub.ValidArgsFunction = cli.Offering(drill.Names)
	}
	return cmd
}

func needs(count int, what string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) != count {
			return cli.Usagef("give %s", what)
		}
		return nil
	}
}

func findDrill(cmd *cobra.Command, nameOrFile string) (*drill.Drill, error) {
	d, err := drill.Find(nameOrFile)
	if err != nil {
		return nil, err
	}
	for _, warning := range d.Warnings {
		cmd.PrintErrln(warning)
	}
	return d, nil
}

func listDrills(cmd *cobra.Command, _ []string) error {
	drills, err := drill.Bundled()
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	for _, d := range drills {
		fmt.Fprintf(table, "%s\t%s\n", d.Name, d.Title)
	}
	return table.Flush()
}

func showDrill(cmd *cobra.Command, args []string) error {
	text, err := drill.Source(args[0])
	if err == nil {
		_, err = cmd.OutOrStdout().Write(text)
	}
	return err
}

func checkDrill(cmd *cobra.Command, args []string) error {
	d, err := findDrill(cmd, args[0])
	if err != nil {
		return err
	}
	units, expectations := d.Size()
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s: no mistakes (units: %d, expectations: %d)\n", d.Title, units, expectations)
	return err
}

func configureForDrill(cmd *cobra.Command, args []string) error {
	d, err := findDrill(cmd, args[0])
	if err != nil {
		return err
	}
	system, areas, err := d.Configuration()
	if err != nil {
		return err
	}
	systemPath, areasPath := filepath.Join(args[1], "system.toml"), filepath.Join(args[1], drill.AreasFile)
	for _, path := range []string{systemPath, areasPath} {
		if _, err := os.Lstat(path); err == nil {
			return fmt.Errorf("%s exists already; name another folder", path)
		}
	}
	if err := os.MkdirAll(args[1], 0o755); err != nil {
		return err
	}
	if err := errors.Join(os.WriteFile(areasPath, areas, 0o644), os.WriteFile(systemPath, system, 0o644)); err != nil {
		return err
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s and %s\n", systemPath, areasPath)
	return err
}
