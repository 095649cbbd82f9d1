package main

import (
	"fmt"
	"log/slog"

	"github.com/spf13/cobra"

	"muster/internal/cli"
)

// logFlags say how a command that serves writes its log.
type logFlags struct {
	format  string
	verbose bool
}

func (f *logFlags) addTo(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.format, "log-format", "text", "write the log as `text|json`")
	cmd.Flags().BoolVar(&f.verbose, "verbose", false, "log debugging detail too")
}

func (f *logFlags) logger(cmd *cobra.Command) (*slog.Logger, error) {
	options := &slog.HandlerOptions{Level: slog.LevelInfo}
	if f.verbose {
		options.Level = slog.LevelDebug
	}
	switch f.format {
	case "text":
		return slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), options)), nil
	case "json":
		options.ReplaceAttr = inWords
		return slog.New(slog.NewJSONHandler(cmd.ErrOrStderr(), options)), nil
	default:
		return nil, cli.Usagef("--log-format is text or json, not %q", f.format)
	}
}

// inWords gives JSON what the text has. Left alone, a URI would be {} and a duration a count of nanoseconds.
func inWords(_ []string, a slog.Attr) slog.Attr {
	if value, ok := a.Value.Any().(fmt.Stringer); ok && a.Value.Kind() != slog.KindTime {
		a.Value = slog.StringValue(fmt.Sprint(value))
	}
	return a
}
