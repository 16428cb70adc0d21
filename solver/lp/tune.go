package lp

var tune = struct {
	ListDiv, DenseDiv                     int
	Perturb, PertFloor, PertSlack, Phase1 float64
	A, B, C, D, E, F, G                   float64
}{E: 0.01, B: 1, C: 1, A: 1e7, ListDiv: 6, DenseDiv: 8, Perturb: 5e-6, PertFloor: 1, PertSlack: 0, Phase1: 1e-5}
