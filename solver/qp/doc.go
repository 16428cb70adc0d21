// Package qp solves sparse quadratic programs,
//
//	minimize    cᵀx + ½xᵀHx
//	subject to  RowLower ≤ Ax ≤ RowUpper,  Lower ≤ x ≤ Upper,
//
// by active-set methods. H may be singular or indefinite, and A may have
// dependent rows. The problem is a model.Problem; model.Symmetric completes an H
// that is given as one triangle.
//
// Solve solves one problem. A Solver keeps its point, working set and factors,
// so that after a change of costs, bounds or H it needs few iterations.
//
// No status is returned unless model.Problem.Check confirms it from the unscaled
// data: an optimum by its residuals, and an infeasible or unbounded problem by
// a ray. Regularization only serves to find the working set; the answer is that
// of the problem as given.
package qp
