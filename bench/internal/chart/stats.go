package chart

import "math"

// GeoMean returns the geometric mean of positive values, or NaN of none.
func GeoMean(values []float64) float64 {
	sum := 0.0
	for _, v := range values {
		sum += math.Log(v)
	}
	return math.Exp(sum / float64(len(values)))
}

// Ratios returns each series divided, problem by problem, by the least value of
// any series. A value that is not positive and finite is a failure, and gives
// +Inf.
func Ratios(series []Series) []Series {
	ratios := make([]Series, len(series))
	for k, s := range series {
		ratios[k] = Series{Name: s.Name, Values: make([]float64, len(s.Values))}
		for i, v := range s.Values {
			best := math.Inf(1)
			for _, other := range series {
				if usable(other.Values[i]) {
					best = min(best, other.Values[i])
				}
			}
			if ratios[k].Values[i] = math.Inf(1); usable(v) {
				ratios[k].Values[i] = v / best
			}
		}
	}
	return ratios
}

func usable(v float64) bool { return v > 0 && !math.IsInf(v, 1) }
