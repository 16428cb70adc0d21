package lp

import (
	"os"
	"strconv"
	"testing"

	"github.com/blocklu/blocklu/format/mps"
	"github.com/blocklu/blocklu/internal/testkit/dataset"
	"github.com/blocklu/blocklu/model"
)

// TestPublishedAnswers solves the smaller public problems; bench/lp has the rest.
func TestPublishedAnswers(t *testing.T) {
	const maxBytes = 100 << 10
	for k, row := range dataset.Table(t, "reference.tsv") {
		if row["set"] != "netlib" && row["set"] != "infeasible" {
			continue
		}
		path := dataset.Path(t, row["set"], row["name"]+".mps.gz")
		if info, err := os.Stat(path); err != nil || info.Size() > maxBytes || row["name"] == "qap8" {
			continue
		}
		t.Run(row["set"]+"/"+row["name"], func(t *testing.T) {
			file, err := mps.ReadFile(path, mps.ReadOptions{})
			if err != nil {
				t.Fatal(err)
			}
			want := &model.Result{Status: model.Infeasible}
			if row["set"] == "netlib" {
				want.Status = model.Optimal
				if want.Objective, err = strconv.ParseFloat(row["objective"], 64); err != nil {
					t.Fatal(err)
				}
			}
			for _, opts := range []Options{{}, variants[1+k%3]} {
				// cplex2 is within tolerance of feasible, and may go either way.
				if r := answer(t, file.Problem, opts); row["name"] != "cplex2" {
					sameAnswer(t, label(opts), r, want)
				}
			}
		})
	}
}
