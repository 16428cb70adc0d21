// Package cplexlp reads and writes linear and quadratic programs in CPLEX's LP
// format, in which a model is typed as algebra:
//
//	Maximize
//	 profit: 3 x + 2 y
//	Subject To
//	 flour: x + y <= 4
//	Bounds
//	 x <= 3
//	End
//
// It reads what CPLEX, GLPK, Gurobi, HiGHS, PuLP and Pyomo write. The LP format of
// lp_solve is another one. docs/formats.md has the rules.
package cplexlp
