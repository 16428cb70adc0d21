package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/blocklu/blocklu/bench/lp/peer"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/model"
)

// answers holds published answers by "set/name", where set is a file's folder.
type answers map[string]peer.Outcome

func readAnswers(path string) (answers, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	a := make(answers)
	for line := range strings.Lines(string(text)) {
		cells := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		var out peer.Outcome
		if len(cells) < 4 || out.Status.UnmarshalText([]byte(cells[2])) != nil {
			continue // the titles, or a problem without an answer
		}
		if out.Status == model.Optimal {
			if out.Objective, err = strconv.ParseFloat(cells[3], 64); err != nil {
				return nil, fmt.Errorf("%s: %w", path, err)
			}
		}
		a[cells[0]+"/"+cells[1]] = out
	}
	return a, nil
}

// errorOf returns the relative error of the objective, +Inf for a wrong status,
// and false if no answer is published.
func (a answers) errorOf(path string, got peer.Outcome) (float64, bool) {
	want, ok := a[filepath.Base(filepath.Dir(path))+"/"+textio.Stem(path)]
	switch {
	case got.Status != want.Status:
		return math.Inf(1), ok
	case got.Status != model.Optimal || got.Objective == want.Objective:
		return 0, ok
	}
	return math.Abs(got.Objective/want.Objective - 1), ok
}
