package cli_test

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"muster/internal/cli"
)

func TestCompletionOffersWhatTheHelpNames(t *testing.T) {
	const files, nothingElse, folders = ":0", ":4", ":16" // cobra's directives
	for typed, want := range map[string]string{
		"play --over ":            "tcp tls " + nothingElse,
		"play --sound ":           "none " + files,
		"play --keep ":            folders,
		"play --times ":           nothingElse,
		"play --config ":          files,
		"play ":                   "first second " + files,
		"play --loud first ":      folders,
		"play first there ":       nothingElse,
		"completion ":             "bash fish powershell zsh " + nothingElse,
		"completion bash --over ": files, // not a flag of that command
	} {
		play := &cobra.Command{
			Use: "play --config FILE NAME|FILE FOLDER", Args: cobra.ExactArgs(2),
			ValidArgsFunction: cli.Offering(func() []string { return []string{"first", "second"} }),
		}
		play.Flags().String("over", "", "by `tcp|tls`")
		play.Flags().String("sound", "", "from `none|FILE.wav`")
		play.Flags().String("keep", "", "in `DIR`")
		play.Flags().Int("times", 1, "how often")
		play.Flags().Bool("loud", false, "")
		root := &cobra.Command{Use: "tool"}
		root.PersistentFlags().String("config", "", "a `FILE`")
		root.AddCommand(play)
		var out, ignored strings.Builder
		root.SetOut(&out)
		root.SetErr(&ignored)
		code := cli.Run(t.Context(), root, strings.Split("__completeNoDesc "+typed, " "))
		if got := strings.Join(strings.Fields(out.String()), " "); got != want || code != cli.ExitOK {
			t.Errorf("after %q: %q and exit code %d, want %q", typed, got, code, want)
		}
	}
}
