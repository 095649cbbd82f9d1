package cli

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// completionCommand replaces cobra's, which has no example and exits 0 when no shell is named.
func completionCommand(root *cobra.Command) *cobra.Command {
	scripts := map[string]func(io.Writer) error{
		"bash":       func(w io.Writer) error { return root.GenBashCompletionV2(w, true) },
		"fish":       func(w io.Writer) error { return root.GenFishCompletion(w, true) },
		"powershell": root.GenPowerShellCompletionWithDesc,
		"zsh":        root.GenZshCompletion,
	}
	shells := slices.Sorted(maps.Keys(scripts))
	return &cobra.Command{
		Use:     "completion " + strings.Join(shells, "|"),
		Short:   "Print the script with which a shell completes this command",
		Example: fmt.Sprintf("  source <(%s completion bash)", root.Name()),
		Args:    cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 || scripts[args[0]] == nil {
				return Usagef("name one shell: %s", strings.Join(shells, ", "))
			}
			return scripts[args[0]](cmd.OutOrStdout())
		},
	}
}

// complete offers what the help already says of a command's flags and arguments, where it has nothing of its own.
func complete(cmd *cobra.Command) (err error) {
	cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		if _, has := cmd.GetFlagCompletionFunc(flag.Name); !has && flag.NoOptDefVal == "" {
			placeholder, _ := pflag.UnquoteUsage(flag)
			err = errors.Join(err, cmd.RegisterFlagCompletionFunc(flag.Name, cobra.FixedCompletions(offers(placeholder))))
		}
	})
	if cmd.ValidArgsFunction == nil {
		cmd.ValidArgsFunction = Offering(nil)
	}
	return err
}

// Offering completes a command's arguments by their placeholders in its Use. A NAME is one of those that names gives.
func Offering(names func() []string) cobra.CompletionFunc {
	return func(cmd *cobra.Command, given []string, _ string) ([]string, cobra.ShellCompDirective) {
		wanted := arguments(cmd.Use)
		if len(given) >= len(wanted) {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		words, files := offers(wanted[len(given)])
		if names != nil && strings.HasPrefix(wanted[len(given)], "NAME") {
			words = names()
		}
		return words, files
	}
}

// arguments returns the placeholders of a Use that belong to no flag.
func arguments(use string) (placeholders []string) {
	words := strings.Fields(use)
	for i := 1; i < len(words); i++ {
		if strings.HasPrefix(words[i], "--") {
			i++
		} else {
			placeholders = append(placeholders, words[i])
		}
	}
	return placeholders
}

// offers reads a placeholder such as tcp|tls|udp, FILE.pcap or DIR.
func offers(placeholder string) (words []string, files cobra.ShellCompDirective) {
	files = cobra.ShellCompDirectiveNoFileComp
	choices := strings.Split(placeholder, "|")
	for _, choice := range choices {
		switch {
		case strings.HasPrefix(choice, "FILE"), choice == "OUT":
			files = cobra.ShellCompDirectiveDefault
		case choice == "DIR", choice == "FOLDER":
			files = cobra.ShellCompDirectiveFilterDirs
		case len(choices) > 1 && choice == strings.ToLower(choice):
			words = append(words, choice)
		}
	}
	return words, files
}
