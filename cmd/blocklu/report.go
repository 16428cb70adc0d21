package main

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/tool/table"
)

// reportHead holds what every command says of the input that it is working on.
type reportHead struct {
	File     string   `json:"file"`
	Warnings []string `json:"warnings"`
	label    string   // stands for the input in a table
}

// warnings returns those of the current input, as a list even if there are none.
func (s *session) warnings() []string { return append([]string{}, s.current.Warnings...) }

// warn prints a warning on standard error, and keeps it for the JSON.
func (s *session) warn(message string) {
	s.current.Warnings = append(s.current.Warnings, message)
	s.say("warning: " + message)
}

// warnAll passes on the warnings of a reader. Under -strict, those that concern the
// meaning of the input are errors.
func (s *session) warnAll(warnings []format.Warning) (err error) {
	for _, w := range warnings {
		if !s.strict || w.Kind == format.Note {
			s.warn(w.String())
			continue
		}
		s.fail(err)
		err = &format.Error{File: w.File, Line: w.Line, Err: fmt.Errorf("%s (an error under -strict)", w.Message)}
	}
	return err
}

// reports returns where tables and JSON records go: standard output, unless a
// file has been sent there.
func (s *session) reports() io.Writer {
	if s.stdoutTaken {
		return s.stderr
	}
	return s.stdout
}

// newTable returns a table whose first column, "name", fits the files.
func (s *session) newTable(files []string, columns ...table.Column) *table.Table {
	first := table.Column{Title: "name", Left: true, Width: table.Width(inputLabels(files)...)}
	return table.New(s.reports(), append([]table.Column{first}, columns...)...)
}

// report prints one result: the record under -json, and otherwise the cells as
// a row of t. The first cell is the name of the input.
func (s *session) report(record any, t *table.Table, cells ...string) (err error) {
	s.clearProgress()
	if s.json {
		err = s.printJSON(record)
	} else {
		if s.current.label != "" {
			cells[0] = s.current.label
		}
		err = t.Row(cells...)
	}
	if err != nil {
		return noAnswer(err)
	}
	return nil
}

// printJSON prints one object, with the fields of record and then of reportHead.
func (s *session) printJSON(record any) error {
	text, err := json.Marshal(record)
	if err != nil {
		return err
	}
	if s.current.File != "" {
		head, err := json.Marshal(reportHead{File: s.current.File, Warnings: s.warnings()})
		if err != nil {
			return err
		}
		text = append(append(text[:len(text)-1], ','), head[1:]...)
	}
	_, err = s.reports().Write(append(text, '\n'))
	return err
}

// number is a float64 that becomes null in JSON when it is not finite.
type number float64

// MarshalJSON implements json.Marshaler.
func (v number) MarshalJSON() ([]byte, error) {
	if !fault.Finite(float64(v)) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(v))
}
