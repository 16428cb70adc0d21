// Package published reads the table of published answers to test problems.
package published

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/model"
)

// Answer is a status, with its objective if that is model.Optimal.
type Answer struct {
	Status    model.Status
	Objective float64
}

// Answers holds answers by "set/name". The nil value has none.
type Answers map[string]Answer

// Read reads a tab-separated file whose columns begin with set, name, status and
// objective. An empty path gives no answers.
func Read(path string) (Answers, error) {
	if path == "" {
		return nil, nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	answers := make(Answers)
	for line := range strings.Lines(string(text)) {
		cells := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		var a Answer
		if len(cells) < 4 || a.Status.UnmarshalText([]byte(cells[2])) != nil {
			continue // the titles, or a problem without an answer
		}
		if a.Status == model.Optimal {
			if a.Objective, err = strconv.ParseFloat(cells[3], 64); err != nil {
				return nil, fmt.Errorf("%s: %w", path, err)
			}
		}
		answers[cells[0]+"/"+cells[1]] = a
	}
	return answers, nil
}

// For returns the answer to the problem in a file, whose folder names its set.
func (a Answers) For(path string) (Answer, bool) {
	answer, ok := a[filepath.Base(filepath.Dir(path))+"/"+textio.Stem(path)]
	return answer, ok
}
