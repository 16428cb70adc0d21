package main

import (
	"bytes"
	"io"

	"github.com/blocklu/blocklu/format/matrixmarket"
	"github.com/blocklu/blocklu/format/rb"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/sparse"
)

// readMatrix reads a Matrix Market file, which it knows by the banner among its
// first lines, and hands any other file to otherwise.
func readMatrix(s *session, r io.Reader, otherwise func(*session, io.Reader) (*sparse.Matrix, error)) (*sparse.Matrix, error) {
	source := r.(input)
	var seen bytes.Buffer
	probe, market := textio.NewScanner(io.TeeReader(source, &seen), s.limits), false
	for !market && probe.LineNumber() < 10 && probe.Scan() {
		market = bytes.Contains(bytes.ToLower(probe.Line()), []byte("%matrixmarket"))
	}
	whole := input{source.ctx, io.MultiReader(&seen, source), source.path}
	if !market {
		return otherwise(s, whole)
	}
	f, err := matrixmarket.Read(whole, matrixmarket.ReadOptions{Limits: s.limits})
	if err != nil {
		return nil, err
	}
	return f.Matrix, nil
}

func readRB(s *session, r io.Reader) (*sparse.Matrix, error) {
	f, err := rb.Read(r, rb.ReadOptions{Limits: s.limits})
	if err != nil {
		return nil, err
	}
	for _, w := range f.Warnings {
		s.warn(w.String())
	}
	return f.Matrix, nil
}

// readColumns reads plain numbers, a row to a line. A line that starts with % or
// # is a comment.
func readColumns(s *session, r io.Reader) (*sparse.Matrix, error) {
	in := textio.NewScanner(r, s.limits)
	var entries []sparse.Triplet
	var fields [][]byte
	rows, cols := 0, 0
	for in.Scan() {
		if fields = in.Fields(fields); len(fields) == 0 || fields[0][0] == '%' || fields[0][0] == '#' {
			continue
		}
		if rows > 0 && len(fields) != cols {
			return nil, in.Errorf("%d numbers, but the lines before have %d", len(fields), cols)
		}
		for j, field := range fields {
			v, err := in.Float(field)
			if err != nil {
				return nil, err
			}
			entries = append(entries, sparse.Triplet{Row: rows, Col: j, Value: v})
		}
		if err := in.CheckEntries(int64(len(entries)), "numbers"); err != nil {
			return nil, err
		}
		rows, cols = rows+1, len(fields)
	}
	if in.Err() != nil || rows == 0 {
		return nil, in.Truncated("any number")
	}
	return sparse.FromTriplets(rows, cols, entries)
}
