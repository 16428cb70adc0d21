package main

import (
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"

	"github.com/blocklu/blocklu/bench/internal/chart"
	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/format/matrixmarket"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/internal/tool/table"
)

// peerRead reads a plain file into CHOLMOD's compressed columns, and returns its
// number of rows, or -1. It is nil unless CHOLMOD is linked.
var peerRead func(path string) int

func compareReaders(paths []string) error {
	dir, err := os.MkdirTemp("", "blocklu")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	plain := filepath.Join(dir, "plain.mtx")
	t := table.New(os.Stdout, table.Column{Title: "matrix", Width: 24, Left: true}, table.Column{Title: "blocklu µs"}, table.Column{Title: "CHOLMOD µs"})
	var ratios []float64
	for _, path := range paths {
		if err := unpack(plain, path); err != nil {
			return err
		}
		f, err := matrixmarket.ReadFile(path, matrixmarket.ReadOptions{})
		if err != nil {
			log.Print("skipped: ", table.Escape(err.Error()))
			continue
		}
		rows, _ := f.Matrix.Dims()
		if rows < *smallest {
			continue
		}
		tasks := []func(int){repeat(func() { matrixmarket.ReadFile(plain, matrixmarket.ReadOptions{}) })}
		if peerRead != nil && peerRead(plain) == rows {
			tasks = append(tasks, repeat(func() { peerRead(plain) }))
		}
		seconds, peer := race(tasks), "-"
		if len(seconds) > 1 {
			peer = fmt.Sprintf("%.0f", seconds[1]*1e6)
			ratios = append(ratios, seconds[1]/seconds[0])
		}
		if err := t.Row(textio.Stem(path), fmt.Sprintf("%.0f", seconds[0]*1e6), peer); err != nil {
			return err
		}
	}
	if len(ratios) > 0 {
		fmt.Printf("Speed over CHOLMOD on %d files: geometric mean %.2f, least %.2f\n", len(ratios), chart.GeoMean(ratios), slices.Min(ratios))
	}
	return nil
}

func repeat(call func()) func(int) {
	return func(times int) {
		for range times {
			call()
		}
	}
}

// unpack writes the text of a file, which may be compressed, to another.
func unpack(to, from string) error {
	f, err := os.Open(from)
	if err != nil {
		return err
	}
	defer f.Close()
	return textio.WriteFile(to, func(w io.Writer) error {
		in := textio.NewScanner(f, format.Limits{})
		for in.Scan() {
			fmt.Fprintf(w, "%s\n", in.Line()) // WriteFile reports a failure
		}
		return in.Err()
	})
}
