package drill

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"
	"time"
)

type junitReport struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suite junitSuite `xml:"testsuite"`
}

type junitCounts struct {
	Name     string `xml:"name,attr"`
	Tests    int    `xml:"tests,attr"`
	Failures int    `xml:"failures,attr"`
	Errors   int    `xml:"errors,attr"`
	Time     string `xml:"time,attr"`
}

type junitSuite struct {
	junitCounts
	Skipped    int             `xml:"skipped,attr"`
	Timestamp  string          `xml:"timestamp,attr"`
	Properties []junitProperty `xml:"properties>property"`
	Cases      []junitCase     `xml:"testcase"`
	Out        string          `xml:"system-out"`
}

type junitProperty struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Time    string        `xml:"time,attr"`
	Failure *junitMessage `xml:"failure"`
	Error   *junitMessage `xml:"error"`
	Skipped *junitMessage `xml:"skipped"`
}

type junitMessage struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// WriteJUnit writes a test case for each expectation, and one for the run as a whole, which is in error if the town
// was at fault or did not finish.
func (r Result) WriteJUnit(w io.Writer) error {
	inSeconds := func(d time.Duration) string { return fmt.Sprintf("%.3f", d.Seconds()) }
	suite := junitSuite{
		junitCounts: junitCounts{Name: r.Name, Tests: len(r.Expectations) + 1, Time: inSeconds(r.Length)},
		Timestamp:   r.Began.UTC().Format("2006-01-02T15:04:05"),
		Properties:  []junitProperty{{"title", r.Title}, {"speed", fmt.Sprint(r.Speed)}, {"seed", fmt.Sprint(r.Seed)}},
	}
	for i, e := range r.Expectations {
		// The number keeps apart two that read the same.
		c := junitCase{Name: fmt.Sprintf("%02d %s", i+1, e.Text), Class: r.Name, Time: inSeconds(e.Took())}
		switch e.State {
		case Missed:
			c.Failure = &junitMessage{e.Message, e.Text + ": " + e.Message}
			suite.Failures++
		case Pending:
			c.Skipped = &junitMessage{Message: "the drill stopped first"}
			suite.Skipped++
		}
		suite.Cases = append(suite.Cases, c)
	}
	whole := junitCase{Name: "The drill runs to its end", Class: r.Name, Time: inSeconds(0)}
	if len(r.Faults) > 0 {
		whole.Error, suite.Errors = &junitMessage{r.Faults[0], strings.Join(r.Faults, "\n")}, 1
	} else if !r.Finished {
		whole.Error, suite.Errors = &junitMessage{Message: "it was stopped"}, 1
	}
	suite.Cases = append(suite.Cases, whole)
	suite.Out = strings.Join(mapped(r.Events, Event.String), "\n")
	text, err := xml.MarshalIndent(junitReport{junitCounts: suite.junitCounts, Suite: suite}, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	return err
}
