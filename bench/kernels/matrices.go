package main

import (
	"errors"
	"fmt"
	"log"
	"path"

	"github.com/blocklu/blocklu/format/matrixmarket"
	"github.com/blocklu/blocklu/format/mps"
	"github.com/blocklu/blocklu/internal/tool/corpus"
	"github.com/blocklu/blocklu/sparse"
)

type named struct {
	name string
	a    *sparse.Matrix
}

func (m named) labels() []string {
	rows, _ := m.a.Dims()
	return []string{m.name, fmt.Sprint(rows), fmt.Sprint(m.a.Nonzeros())}
}

// grid returns the Laplacian of a grid with the given number of dimensions.
func grid(side, dimensions int) (named, error) {
	n := 1
	for range dimensions {
		n *= side
	}
	var entries []sparse.Triplet
	for k := range n {
		entries = append(entries, sparse.Triplet{Row: k, Col: k, Value: float64(2 * dimensions)})
		for step := 1; step < n; step *= side {
			if k/step%side > 0 {
				entries = append(entries, sparse.Triplet{Row: k, Col: k - step, Value: -1}, sparse.Triplet{Row: k - step, Col: k, Value: -1})
			}
		}
	}
	a, err := sparse.FromTriplets(n, n, entries)
	return named{fmt.Sprintf("%d-D grid of side %d", dimensions, side), a}, err
}

func grids() (all []named, err error) {
	for _, shape := range [][2]int{{100, 2}, {500, 2}, {40, 3}} {
		m, err := grid(shape[0], shape[1])
		if err != nil {
			return nil, err
		}
		all = append(all, m)
	}
	return all, nil
}

// public reads those of some problems, named as SET/NAME, that have been fetched.
func public(names ...string) (all []named, err error) {
	for _, name := range names {
		set, stem := path.Split(name)
		files, err := corpus.Files(set, stem)
		if errors.Is(err, corpus.ErrMissing) {
			log.Printf("leaving out %s: %v", name, err)
			continue
		} else if err != nil {
			return nil, err
		}
		a, err := readMatrix(files[0], set == "matrices/")
		if err != nil {
			return nil, err
		}
		all = append(all, named{stem, a})
	}
	return all, nil
}

func readMatrix(file string, market bool) (*sparse.Matrix, error) {
	if market {
		f, err := matrixmarket.ReadFile(file, matrixmarket.ReadOptions{})
		if err != nil {
			return nil, err
		}
		return f.Matrix, nil
	}
	f, err := mps.ReadFile(file, mps.ReadOptions{})
	if err != nil {
		return nil, err
	}
	return f.Problem.A, nil
}
