package config

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// maxMistakes keeps a file that is wrong throughout from burying its first mistakes.
const maxMistakes = 50

// Error lists the mistakes in a file, by line.
type Error struct {
	File     string
	Mistakes []Mistake
	More     int // found but not listed
}

// Mistake is one thing wrong in a file.
type Mistake struct {
	Line    int
	Key     string // dotted; empty where the line has none
	Problem string
}

// Error returns one line for each mistake, as "file:line: key: problem".
func (e *Error) Error() string {
	lines := make([]string, 0, len(e.Mistakes)+1)
	for _, m := range e.Mistakes {
		place := fmt.Sprintf("%s:%d: ", e.File, m.Line)
		if m.Key != "" {
			place += m.Key + ": "
		}
		lines = append(lines, place+m.Problem)
	}
	if e.More > 0 {
		lines = append(lines, fmt.Sprintf("%s: and %d more", e.File, e.More))
	}
	return strings.Join(lines, "\n")
}

func (e *Error) full() bool { return len(e.Mistakes) == maxMistakes }

func (e *Error) add(line int, key, problem string) {
	if e.full() {
		e.More++
		return
	}
	e.Mistakes = append(e.Mistakes, Mistake{Line: line, Key: key, Problem: problem})
}

func (e *Error) sort() {
	slices.SortStableFunc(e.Mistakes, func(a, b Mistake) int { return cmp.Compare(a.Line, b.Line) })
}

// suggest returns `; did you mean "x"?` if one of the choices is a slip of the finger away from word.
func suggest[T ~string](word string, choices []T) string {
	word = strings.ToLower(word)
	hint, best := "", min(len(word)/3, 2)+1
	for _, choice := range choices {
		if max(len(word)-len(choice), len(choice)-len(word)) >= best {
			continue
		}
		if d := editDistance(word, strings.ToLower(string(choice))); d < best {
			hint, best = fmt.Sprintf("; did you mean %q?", choice), d
		}
	}
	return hint
}

// editDistance counts the bytes to insert, delete, replace or swap with a neighbour.
func editDistance(a, b string) int {
	before, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := range len(a) {
		row[0] = i + 1
		for j := range len(b) {
			replace := last[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, last[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
		before, last, row = last, row, before
	}
	return last[len(b)]
}
