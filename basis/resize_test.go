package basis_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/border"
	"github.com/blocklu/blocklu/internal/testkit/cputest"
	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

// grow adds rows with their slacks to the walker's basis and to its own columns.
func (w *walker) grow(count int) {
	m, rows := len(w.cols), make([]sparse.Column, count)
	for k := range rows {
		rows[k] = randomColumn(w.rng, m, w.rng.IntN(5))
		for n, p := range rows[k].Index {
			c := &w.cols[p]
			c.Index, c.Value = append(slices.Clip(c.Index), int32(m+k)), append(slices.Clip(c.Value), rows[k].Value[n])
		}
	}
	must(w.T, w.b.Grow(rows, nil))
	w.cols = append(w.cols, slacks(m + count)[m:]...)
	w.pool[0] = randomColumn(w.rng, m+count, m)
}

// shrink removes a row whose slack is basic, if there is one.
func (w *walker) shrink() {
	from := w.rng.IntN(len(w.cols))
	p := from + slices.IndexFunc(w.cols[from:], func(c sparse.Column) bool { return len(c.Index) == 1 })
	if p < from {
		return
	}
	row := w.cols[p].Index[0]
	must(w.T, w.b.Shrink([]int{int(row)}, []int{p}))
	w.cols = slices.Delete(w.cols, p, p+1)
	for _, cols := range [][]sparse.Column{w.cols, w.pool} {
		for j, c := range cols {
			cols[j] = sparse.Column{}
			for k, i := range c.Index {
				if i != row {
					cols[j].Index, cols[j].Value = append(cols[j].Index, i-int32(max(0, cmp.Compare(i, row)))), append(cols[j].Value, c.Value[k])
				}
			}
			if len(cols[j].Index) == 0 {
				cols[j] = listed(1)
			}
		}
	}
}

func TestRowsComeAndGoByUpdates(t *testing.T) {
	cputest.EachPath(t, func(t *testing.T) {
		eachMethod(t, func(t *testing.T, opts basis.Options) {
			for k, perColumn := range []int{2, 30, 2} { // for both layouts, and a black box
				if k == 2 && opts.Method != basis.BGR && opts.Method != basis.ForrestTomlin {
					opts.Factorize = func(a *sparse.Matrix) (border.Base, error) { return lu.New(t.Context(), a, lu.Options{}) }
				}
				w, rounds := newWalker(t, opts, 70, perColumn), 60
				if testing.Short() { // emulators run this
					rounds = 5
				}
				resizings := 0
				for range rounds {
					w.step()
					before := w.b.Stats().Factorizations
					if w.rng.IntN(5) < 2 {
						w.grow(1 + w.rng.IntN(2))
					} else {
						w.shrink()
					}
					resizings += w.b.Stats().Factorizations - before
					for _, v := range []*sparse.Vector{w.x, w.y, w.rhs} {
						v.Resize(len(w.cols))
					}
					wantBasis(t, w.b, w.cols)
				}
				if opts.Method != basis.ProductForm && opts.Method != basis.BGR && resizings > 1+rounds/10 {
					t.Errorf("%d factorizations for %d changes of size", resizings, rounds)
				}
			}
		})
	})
}

func TestRowsOfAnyScaleComeAndGo(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for trial := range 140 {
		m := 5 + rng.IntN(30)
		cols, scales := make([]sparse.Column, m), ones(m+3)
		for i := range scales {
			if trial%2 == 0 || i >= m {
				scales[i] = math.Pow(10, float64(rng.IntN(25)-12))
			}
		}
		for p := range cols {
			cols[p] = listed(dominant(rng, m, p)...)
			for k := range cols[p].Value {
				cols[p].Value[k] *= scales[k]
			}
		}
		b := basis.Identity(m, basis.Options{Method: basis.Methods()[trial/2%len(basis.Methods())]})
		must(t, b.Factorize(cols))
		check := func() { // that B·x = column 0 + column 1 has the obvious solution
			x := sparse.NewVector(b.Size())
			x.SetColumn(b.Column(0))
			x.AddColumn(1, b.Column(1))
			must(t, b.Solve(x, x))
			for p, v := range x.Values() {
				if p >= m {
					v /= scales[p]
				}
				if math.Abs(v-float64(max(0, cmp.Compare(2, p)))) > 1e-9 {
					t.Fatalf("trial %d: entry %d of %d is %g", trial, p, b.Size(), v)
				}
			}
		}
		for i := m; i < m+3; i++ {
			row := normals(rng, m)
			for p := range row {
				row[p] *= scales[i]
			}
			must(t, b.Grow([]sparse.Column{listed(row...)}, nil))
			check()
		}
		must(t, b.Shrink([]int{m + 2, m + 1}, []int{m + 1, m + 2}))
		check()
	}
}
