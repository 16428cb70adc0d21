package denselu

import "github.com/blocklu/blocklu/kernels"

// Front describes the elimination of the fully summed columns of a frontal matrix.
type Front struct {
	// Threshold is the least size of a pivot relative to the rest of its column.
	Threshold float64
	Threads   int
	// Poll, if set, is called between panels. An error from it ends the elimination.
	Poll func() error
}

// Factor is the package's Factor for an m×k matrix, m ≥ k, whose pivots must come
// from its first k rows. Columns that have no acceptable pivot there are moved to the
// end, where they hold the Schur complement. Step p exchanged the rows p and swaps[p].
func (f *Front) Factor(a kernels.Matrix, swaps, colPerm []int32) (rank int, err error) {
	k := a.Cols
	// The columns from live on have failed since the rank was rankThen.
	for live, rankThen := k, 0; rank < k; {
		if rank == live {
			if rank == rankThen {
				break
			}
			live, rankThen = k, rank
		}
		rows, width := a.Rows-rank, min(panelWidth, live-rank)
		panel := a.View(rank, rank, rows, width)
		pivots := swaps[rank:]
		pivots = pivots[:factorPanel(panel, pivots[:width], rule{candidates: k - rank, threshold: f.Threshold})]
		if width < k {
			swapRows(a.View(rank, 0, rows, rank), pivots)
			updateParallel(panel, a.View(rank, rank+width, rows, k-rank-width), pivots, f.Threads)
			for p := range pivots {
				pivots[p] += int32(rank)
			}
		}
		if rank += len(pivots); len(pivots) < width {
			live--
			swapColumns(a, rank, live)
			colPerm[rank], colPerm[live] = colPerm[live], colPerm[rank]
		}
		if f.Poll != nil && k > panelWidth {
			if err := f.Poll(); err != nil {
				return rank, err
			}
		}
	}
	return rank, nil
}

// rule says which entries of a panel may be pivots.
type rule struct {
	candidates int     // only those of so many leading rows
	threshold  float64 // only those of this size relative to the rest of the column
	tiny       float64 // only those above this
}

// choose returns the row of the pivot in col from row k on, or −1.
func (r rule) choose(col []float64, k int) int {
	p, largest := kernels.MaxAbs(col[k:])
	size := largest
	if k+p >= r.candidates {
		p, size = kernels.MaxAbs(col[k:r.candidates])
	}
	if size <= r.tiny || size < r.threshold*largest {
		return -1
	}
	return k + p
}
