package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/blocklu/blocklu/format/mps"
	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/internal/tool/corpus"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/lp"
)

// tracePivots is the most pivots that a recorded trace keeps. They are the last of
// the solve, where the bases are fullest, as in the published traces.
const tracePivots = 3000

// path returns where the job's file is kept below a data folder.
func (j dataJob) path(folder string) string {
	if j.isTrace {
		return filepath.Join(folder, corpus.RecordedSet, j.Name()+".trace.gz")
	}
	return j.Path(folder)
}

// recordTrace solves a linear program of the data folder, and stores its pivots.
func recordTrace(ctx context.Context, j dataJob, folder string, progress func(string)) error {
	file, err := mps.ReadFile(j.Path(folder), mps.ReadOptions{})
	if err != nil {
		return err
	}
	t := new(trace.Trace)
	result, err := lp.Solve(ctx, file.Problem, lp.Options{Algorithm: lp.Dual, Trace: t, Progress: func(p model.Progress) {
		progress(fmt.Sprintf("recording, iteration %d", p.Iterations))
	}})
	if err != nil {
		return err
	}
	if !result.Status.IsAnswer() || len(t.Pivots) == 0 {
		return fmt.Errorf("the solve ended as %v after %d recorded pivots", result.Status, len(t.Pivots))
	}
	total := len(t.Pivots)
	if err := keepLast(t, tracePivots); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(j.path(folder)), 0o777); err != nil {
		return err
	}
	return textio.WriteFile(j.path(folder), func(w io.Writer) error {
		fmt.Fprintf(w, "# %s: pivots %d to %d of blocklu's dual simplex method, on %v\n", j.Name(), total-len(t.Pivots)+1, total, kernels.Active())
		return trace.Write(w, t)
	})
}

// keepLast drops all but the last count pivots, and moves the first basis to suit.
func keepLast(t *trace.Trace, count int) error {
	positions, err := t.Positions()
	if err != nil {
		return err
	}
	dropped := max(0, len(t.Pivots)-count)
	for k, pivot := range t.Pivots[:dropped] {
		t.Basis[positions[k]] = pivot.Enter
	}
	t.Pivots = t.Pivots[dropped:]
	return nil
}
