package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"muster/client"
	"muster/internal/cli"
	"muster/internal/drill"
	"muster/internal/mcptt/sipua"
)

const (
	progressInterval = 100 * time.Millisecond
	// talkerKnown is how long a transmission runs before its talker is sure: speech may overtake floor control.
	talkerKnown = 100 * time.Millisecond
)

// drillRun is the flags of "drill run".
type drillRun struct {
	junit, debrief, dispatcher          string
	speed                               float64
	seed                                uint64
	server, transport, ca, passwordFile string
}

// drillReport is a file that is made from a run's result. It is not wanted if its path is empty.
type drillReport struct {
	path  string
	write func(drill.Result, io.Writer) error
}

func (f *drillRun) reports() []drillReport {
	return []drillReport{{f.junit, drill.Result.WriteJUnit}, {f.debrief, writeDebrief}}
}

func drillRunCommand() *cobra.Command {
	f := &drillRun{}
	cmd := &cobra.Command{
		Use:   "run NAME|FILE",
		Short: "Play a drill with a scripted dispatcher",
		Long: "Play a drill with a scripted dispatcher, and print what happens.\n" +
			"The exit code is 0 if every expectation is met, and 1 if one is missed or the drill cannot run.",
		Example: "  musterctl drill run firefighter-down --speed 10 --junit report.xml",
		Args:    cobra.MatchAll(needs(1, "one drill's name or file"), f.check),
		RunE:    f.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&f.junit, "junit", "", "write a JUnit report to `FILE`")
	flags.StringVar(&f.debrief, "debrief", "", "write the debrief, with its timeline and sound, to the HTML `FILE`")
	flags.Float64Var(&f.speed, "speed", 1, "wait and drive `N` times as fast, from 0.1 to 100")
	flags.Uint64Var(&f.seed, "seed", 1, "the `N` that decides where units roam and how waits vary")
	flags.StringVar(&f.dispatcher, "dispatcher", "script", "`script|none`; with none nobody is at the desk, and --speed shortens the deadlines too")
	flags.StringVar(&f.server, "server", "", "use the server at `HOST[:PORT]`, which has the users from \"drill config\" (default: one of its own, on loopback)")
	flags.StringVar(&f.transport, "transport", "tcp", "with --server, signal over `tcp|tls|udp`")
	flags.StringVar(&f.ca, "ca", "", "with --server, believe the CA certificates in `FILE` (default: the system's)")
	flags.StringVar(&f.passwordFile, "password-file", "", "with --server, take every user's password from the first line of `FILE` (default: the variable "+passwordVariable+")")
	return cmd
}

func (f *drillRun) check(cmd *cobra.Command, args []string) error {
	inRange := f.speed >= drill.MinSpeed && f.speed <= drill.MaxSpeed
	switch flags := cmd.Flags(); {
	case sameFile(f.debrief, f.junit):
		return cli.Usagef("--junit and --debrief need a file each")
	case !inRange:
		return cli.Usagef("--speed is from %v to %v, not %v", drill.MinSpeed, drill.MaxSpeed, f.speed)
	case f.dispatcher != "script" && f.dispatcher != "none":
		return cli.Usagef("--dispatcher is script or none, not %q", f.dispatcher)
	case f.transport != "tcp" && f.transport != "tls" && f.transport != "udp":
		return cli.Usagef("--transport is tcp, tls or udp, not %q", f.transport)
	case flags.Changed("server") && !sipua.IsServer(f.server):
		return cli.Usagef("--server is HOST or HOST:PORT, not %q", f.server)
	case f.server == "" && (flags.Changed("transport") || f.ca != "" || f.passwordFile != ""):
		return cli.Usagef("--transport, --ca and --password-file need --server")
	}
	for _, report := range f.reports() {
		if sameFile(report.path, args[0]) {
			return cli.Usagef("the report would overwrite the drill %s", args[0])
		}
	}
	return nil
}

func (f *drillRun) run(cmd *cobra.Command, args []string) error {
	d, err := findDrill(cmd, args[0])
	if err != nil {
		return err
	}
	// A report that cannot be written should show now, and an old one must not outlive a run that is killed.
	for _, report := range f.reports() {
		if report.path != "" {
			if err := os.WriteFile(report.path, nil, 0o644); err != nil {
				return fmt.Errorf("write the report: %w", err)
			}
		}
	}
	result, err := f.play(cmd.Context(), d, cmd.OutOrStdout())
	if err != nil {
		result = drill.Result{Name: d.Name, Title: d.Title, Began: time.Now(), Speed: f.speed, Seed: f.seed, Faults: []string{err.Error()}}
	} else {
		err = verdict(result, cmd.OutOrStdout())
	}
	for _, report := range f.reports() {
		err = errors.Join(err, report.save(result))
	}
	return err
}

func (r drillReport) save(result drill.Result) error {
	if r.path == "" {
		return nil
	}
	var content bytes.Buffer
	err := r.write(result, &content)
	if err == nil {
		err = os.WriteFile(r.path, content.Bytes(), 0o644)
	}
	if err != nil {
		return fmt.Errorf("write the report: %w", err)
	}
	return nil
}

func (f *drillRun) play(ctx context.Context, d *drill.Drill, out io.Writer) (result drill.Result, err error) {
	options := drill.Options{Drill: d, Speed: f.speed, Seed: f.seed, HastenDeadlines: f.dispatcher == "none"}
	if f.server != "" {
		options.Server = &client.Config{Server: f.server, Transport: client.Transport(f.transport), CAFile: f.ca}
		if options.Server.Password, err = readPassword(f.passwordFile); err != nil {
			return result, fmt.Errorf("read the password: %w", err)
		}
	}
	town, err := drill.Start(options)
	if err != nil && f.server != "" {
		return result, fmt.Errorf("%w\nThe server must be running, with the users from \"musterctl drill config\"", err)
	} else if err != nil {
		return result, err
	}
	defer town.Close()
	var desk *drill.Dispatcher
	if f.dispatcher == "script" {
		if desk, err = town.SignIn(ctx); err != nil {
			return result, err
		}
		defer desk.Close()
	}
	fmt.Fprintf(out, "%s, on %s\n", d.Title, town.Desk().Server)
	run := town.Begin()
	defer context.AfterFunc(ctx, run.Stop)()
	performed := make(chan struct{})
	go func() {
		defer close(performed)
		if desk != nil {
			_ = run.Perform(ctx, desk.Do) // the timeline has each failure
		}
	}()
	printProgress(run, out)
	<-performed
	return run.Result(), nil
}

// printProgress returns when the run is over.
func printProgress(run *drill.Run, out io.Writer) {
	told := map[int]bool{} // of the transmissions
	for printed, over := 0, false; !over; {
		select {
		case <-run.Done():
			over = true
		case <-time.After(progressInterval):
		}
		news := run.Events(printed)
		printed += len(news)
		for i, t := range run.Result().Transmissions {
			if !told[i] && !t.Dispatcher && (over || t.Length() >= talkerKnown) {
				told[i], news = true, append(news, drill.Event{At: t.Start, Kind: drill.EventUnit, Who: t.Name, Text: t.Name + " talks"})
			}
		}
		slices.SortStableFunc(news, func(a, b drill.Event) int { return cmp.Compare(a.At, b.At) })
		for _, event := range news {
			fmt.Fprintln(out, event)
		}
	}
}

// verdict prints the summary, and returns what kept the drill from passing.
func verdict(result drill.Result, out io.Writer) error {
	printReaction := func(what string, r drill.Reaction) {
		if r.Done {
			fmt.Fprintf(out, "Time to %s: %.1f s\n", what, r.Took.Seconds())
		} else if r.Due {
			fmt.Fprintf(out, "Time to %s: never\n", what)
		}
	}
	printReaction("acknowledge", result.Acknowledge)
	printReaction("first words", result.FirstWords)
	met, problems := 0, result.Faults
	for _, e := range result.Expectations {
		switch e.State {
		case drill.Met:
			met++
		case drill.Missed:
			problems = append(problems, "missed: "+e.Text+": "+e.Message)
		}
	}
	if !result.Finished {
		problems = append(problems, "the drill was stopped before its end")
	}
	tally := fmt.Sprintf("%d of %d expectations met", met, len(result.Expectations))
	if !result.Passed() {
		return fmt.Errorf("%s failed, with %s\n  %s", result.Name, tally, strings.Join(problems, "\n  "))
	}
	_, err := fmt.Fprintf(out, "%s passed: %s\n", result.Name, tally)
	return err
}
