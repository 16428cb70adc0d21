// Package kkt solves with the KKT matrix of an active-set method while its
// working set changes:
//
//	K = ⎡ H_F + P_F   A_Fᵀ ⎤
//	    ⎣ A_F         −δ·I ⎦
//
// F is the set of free variables, and the diagonal P and the number δ are the
// primal and dual regularization, zero unless set. Callers index all vectors by
// their own variables and rows, and never see the order of K.
//
// A [System] factorizes one matrix K0 and expresses each later change as a
// border of it, in block-LU factors (Huynh, 2008):
//
//  1. A variable outside K0 is freed: its column of H and A is appended.
//  2. A variable of K0 is fixed: a unit column is appended.
//  3. A variable outside K0 is fixed again: its border is deleted.
//  4. A variable of K0 is freed again: its border is deleted.
//
// A quasi-Newton update of H is two more borders. The System decides when to
// factorize afresh, refuses a change that makes K singular, refines solutions,
// and can repair a working set that is singular or has negative curvature.
package kkt
