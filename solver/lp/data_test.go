package lp

import (
	"math/rand/v2"
	"os"
	"strconv"
	"testing"

	"github.com/blocklu/blocklu/internal/testkit/dataset"
	"github.com/blocklu/blocklu/model"
)

// eachPublicProblem runs a test on the public problems up to a size, which the
// flag -effort multiplies; bench/lp has the rest.
func eachPublicProblem(t *testing.T, maxBytes int, test func(t *testing.T, k int, p *model.Problem, want *model.Result)) {
	for k, row := range dataset.Table(t, "reference.tsv") {
		// cplex2 is within tolerance of feasible, and may go either way.
		if row["set"] != "netlib" && row["set"] != "infeasible" || row["name"] == "cplex2" || row["name"][:min(3, len(row["name"]))] == "qap" {
			continue
		}
		path := dataset.Path(t, row["set"], row["name"]+".mps.gz")
		if info, err := os.Stat(path); err != nil || int(info.Size()) > maxBytes**effort {
			continue
		}
		t.Run(row["set"]+"/"+row["name"], func(t *testing.T) {
			want := &model.Result{Status: model.Infeasible}
			if row["set"] == "netlib" {
				objective, err := strconv.ParseFloat(row["objective"], 64)
				if err != nil {
					t.Fatal(err)
				}
				want = &model.Result{Status: model.Optimal, Objective: objective}
			}
			test(t, k, readProblem(t, path), want)
		})
	}
}

func TestPublishedAnswers(t *testing.T) {
	eachPublicProblem(t, 60<<10, func(t *testing.T, k int, p *model.Problem, want *model.Result) {
		for _, opts := range []Options{{}, variants[1+k%(len(variants)-1)]} {
			sameAnswer(t, label(opts), answer(t, p, opts), want)
		}
	})
}

func TestPublicProblemsInDisguise(t *testing.T) {
	eachPublicProblem(t, 20<<10, func(t *testing.T, k int, p *model.Problem, want *model.Result) {
		rng := rand.New(rand.NewPCG(uint64(k), 19))
		t.Run("round-off", func(t *testing.T) { sameAsClean(t, p, rng, 0.05, Options{}) })
		t.Run("round-off in costs and bounds", func(t *testing.T) {
			q, _ := dustyVectors(p, rng)
			sameAnswer(t, "round-off", answer(t, q, Options{}), want)
		})
		t.Run("rescaled", func(t *testing.T) {
			r := answer(t, rescaled(t, p, rng, model.Infinity), Options{})
			if sameAnswer(t, "rescaled", r, want); r.IgnoredEntries > 0 {
				t.Errorf("%d entries ignored", r.IgnoredEntries)
			}
		})
		t.Run("far bounds", func(t *testing.T) {
			q := p.Clone()
			for j := range q.Upper {
				q.Upper[j] = min(q.Upper[j], 1e15)
			}
			sameAnswer(t, "far bounds", answer(t, q, Options{}), want)
		})
	})
}
