package simplex

import "math"

// expandPeriod is the number of steps over which the working tolerance grows
// from half the feasibility tolerance to nearly all of it.
const expandPeriod = 10000

// Expand is the anti-cycling ratio test of Gill, Murray, Saunders and Wright
// (1989). The bounds are relaxed by a tolerance that grows a little at every
// step, so every step is positive and the objective falls strictly. A blocking
// variable keeps the value that the step gives it, slightly outside its bound,
// until the caller puts all such variables back and calls Reset.
type Expand struct {
	working, growth float64
	steps           int
	near            []int32 // the candidates of the first pass
}

// Reset starts a new cycle for the given feasibility tolerance.
func (e *Expand) Reset(tolerance float64) {
	e.working, e.growth, e.steps = 0.5*tolerance, 0.49*tolerance/expandPeriod, 0
}

// Due reports whether the cycle is used up.
func (e *Expand) Due() bool { return e.steps >= expandPeriod }

// Direction describes the move of X[i] to X[i] + step·Sign·Rate[i] within
// Lower[i] and Upper[i], for each i in Pattern.
type Direction struct {
	Pattern               []int32
	Rate, X, Lower, Upper []float64
	Sign                  float64
	// Negligible is the magnitude up to which a rate cannot block.
	Negligible float64
}

// Block is the outcome of a ratio test.
type Block struct {
	// Index is the variable that blocks, or −1 if none does before the limit.
	Index int
	// Step is positive. It is the limit if nothing blocks.
	Step float64
	// AtUpper says which bound was reached.
	AtUpper bool
}

// Ratio finds how far d can be followed, up to limit, which may be +Inf. Of the
// variables that reach a bound before any passes its relaxed bound, it takes
// the one with the largest rate.
func (e *Expand) Ratio(d *Direction, limit float64) Block {
	e.working += e.growth
	e.steps++
	relaxed, near := limit, e.near[:0]
	for _, i := range d.Pattern {
		rate, room := d.room(i)
		if room <= relaxed*rate && rate > d.Negligible && room < math.MaxFloat64 {
			near = append(near, i)
			if room += e.working; room < relaxed*rate {
				relaxed = max(room, 0) / rate
			}
		}
	}
	e.near = near
	block := Block{Index: -1, Step: limit}
	if relaxed >= limit {
		return block
	}
	largest := 0.0
	for _, i := range near {
		if rate, room := d.room(i); rate > largest && room/rate <= relaxed {
			largest = rate
			block = Block{int(i), min(max(room, e.growth)/rate, limit), d.Sign*d.Rate[i] > 0}
		}
	}
	return block
}

// room returns the speed of variable i and its distance from the bound ahead.
func (d *Direction) room(i int32) (rate, room float64) {
	rate = d.Sign * d.Rate[i]
	// A branch on the sign would be mispredicted half the time.
	rooms := [2]float64{d.Upper[i] - d.X[i], d.X[i] - d.Lower[i]}
	return math.Abs(rate), rooms[math.Float64bits(rate)>>63]
}
