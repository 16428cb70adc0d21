// Package qpfile reads the problems of the QP benchmarks.
package qpfile

import (
	"github.com/blocklu/blocklu/format/mps"
	"github.com/blocklu/blocklu/internal/tool/shift"
	"github.com/blocklu/blocklu/model"
)

// Read reads an MPS or QPS file, and gives a linear program the Hessian d·I.
func Read(path string, d float64) (*model.Problem, error) {
	file, err := mps.ReadFile(path, mps.ReadOptions{})
	if err != nil {
		return nil, err
	}
	if !file.Problem.IsQuadratic() {
		err = shift.Hessian(file.Problem, d)
	}
	return file.Problem, err
}
