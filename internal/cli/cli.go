// Package cli gives Muster's commands one manner: --version, completion, signals, error messages and exit codes.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"muster/internal/version"
)

// The exit codes.
const (
	ExitOK      = 0
	ExitFailure = 1
	ExitUsage   = 2
)

type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

// Usagef returns an error that says the command was used wrongly, which exits with [ExitUsage].
func Usagef(format string, args ...any) error {
	return usageError{fmt.Errorf(format, args...)}
}

// Main runs root with the program's arguments, and exits. The first SIGINT or SIGTERM cancels
// the command's context; a second ends the program at once.
func Main(root *cobra.Command) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	os.Exit(Run(ctx, root, os.Args[1:]))
}

// Run runs root once and returns the exit code. An error from a RunE is a failure unless it comes
// from [Usagef]; any earlier one is wrong use. A command without Args takes no arguments.
func Run(ctx context.Context, root *cobra.Command, args []string) int {
	started := false
	root.AddCommand(completionCommand(root))
	prepare(root, &started)
	root.SilenceErrors, root.SilenceUsage = true, true
	root.CompletionOptions.DisableDefaultCmd = true
	root.SetVersionTemplate("{{.Root.Name}} {{.Version}}\n")
	root.SetArgs(append([]string{}, args...)) // given nil, cobra would read os.Args

	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return ExitOK
	}
	message, code := fmt.Sprintf("%s: %v\n", root.Name(), err), ExitFailure
	if !started || errors.As(err, new(usageError)) {
		message, code = message+fmt.Sprintf("Try '%s --help'.\n", cmd.CommandPath()), ExitUsage
	}
	root.PrintErr(message)
	return code
}

// prepare sets up a tree of commands, and has started set when one of them begins its work.
func prepare(cmd *cobra.Command, started *bool) {
	cmd.Version = version.Number
	cmd.Flags().Bool("version", false, "print the version") // cobra's own would also claim -v
	cobra.CheckErr(complete(cmd))                           // it fails only for a flag that is not there
	if cmd.Args == nil {
		cmd.Args = noArguments
	}
	if !cmd.Runnable() {
		cmd.RunE = needsCommand
	}
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			*started = true
			return run(cmd, args)
		}
	}
	for _, sub := range cmd.Commands() {
		prepare(sub, started)
	}
	if !cmd.HasParent() {
		cmd.SetHelpCommand(helpCommand(cmd))
	}
}

func noArguments(cmd *cobra.Command, args []string) error {
	switch {
	case len(args) == 0:
		return nil
	case cmd.HasAvailableSubCommands():
		return Usagef("unknown command %q; the commands are: %s", args[0], commandNames(cmd))
	default:
		return Usagef("unexpected argument %q", args[0])
	}
}

func needsCommand(cmd *cobra.Command, _ []string) error {
	return Usagef("a command is needed: %s", commandNames(cmd))
}

func commandNames(cmd *cobra.Command) string {
	var names []string
	for _, sub := range cmd.Commands() {
		if sub.IsAvailableCommand() {
			names = append(names, sub.Name())
		}
	}
	return strings.Join(names, ", ")
}

// helpCommand replaces cobra's, which succeeds on an unknown topic.
func helpCommand(root *cobra.Command) *cobra.Command {
	return &cobra.Command{
		Use:     "help [COMMAND]",
		Short:   "Show the help of a command",
		Example: "  " + root.Name() + " help " + root.Commands()[0].Name(),
		Version: version.Number,
		RunE: func(_ *cobra.Command, args []string) error {
			topic, rest, err := root.Find(args)
			if err != nil {
				return err
			}
			if err := noArguments(topic, rest); err != nil {
				return err
			}
			topic.InitDefaultHelpFlag()
			return topic.Help()
		},
	}
}
