package lp

var tune = struct {
	ListDiv, DenseDiv                     int
	Perturb, PertFloor, PertSlack, Phase1 float64
	A, B, C, D                            float64
}{ListDiv: 6, DenseDiv: 8, Perturb: 5e-7, PertFloor: 1, PertSlack: 0, Phase1: 1e-5}
