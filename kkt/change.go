package kkt

import (
	"context"
	"fmt"
	"slices"

	"github.com/blocklu/blocklu/internal/work"
)

// Free takes variable j out of the working set. It is Change for one variable.
func (s *System) Free(ctx context.Context, j int) error { return s.Change(ctx, []int{j}, nil) }

// Fix puts variable j into the working set. It is Change for one variable.
func (s *System) Fix(ctx context.Context, j int) error { return s.Change(ctx, nil, []int{j}) }

// Change frees and fixes any number of variables at once, by borders or by a
// new factorization, whichever is cheaper. Only the final matrix need be
// nonsingular; if a fresh factorization finds that it is not, the error is a
// *SingularError. A variable that is already as asked is passed over, and one
// in both lists panics.
func (s *System) Change(ctx context.Context, free, fix []int) error {
	if !s.ready {
		return ErrNotFactorized
	}
	s.listToggled(free, fix)
	if len(s.toggled) == 0 {
		return nil
	}
	s.flip(s.toggled)
	if err := s.apply(ctx, s.toggled); err != nil {
		s.flip(s.toggled)
		return err
	}
	s.observe(len(s.toggled))
	return nil
}

// listToggled lists, once each, the variables whose state changes. Those with a
// border come first, so that C shrinks before it grows.
func (s *System) listToggled(free, fix []int) {
	s.toggled = s.toggled[:0]
	for _, j := range free {
		if s.free[j] {
			s.toggled = append(s.toggled, ^int32(j))
		} else {
			s.toggled = append(s.toggled, int32(j))
		}
	}
	slices.Sort(s.toggled)
	freed := s.toggled
	for _, j := range fix {
		_, asFree := slices.BinarySearch(freed, ^int32(j))
		if _, asFixed := slices.BinarySearch(freed, int32(j)); asFree || asFixed {
			panic(fmt.Sprintf("kkt: variable %d is to be both freed and fixed", j))
		}
		if s.free[j] {
			s.toggled = append(s.toggled, int32(j))
		}
	}
	s.toggled = slices.DeleteFunc(s.toggled, func(j int32) bool { return j < 0 })
	slices.SortFunc(s.toggled, func(i, j int32) int {
		if d := work.Bit(s.borderOf[i] == none) - work.Bit(s.borderOf[j] == none); d != 0 {
			return d
		}
		return int(i - j)
	})
	s.toggled = slices.Compact(s.toggled)
}

func (s *System) flip(variables []int32) {
	for _, j := range variables {
		s.free[j] = !s.free[j]
		s.numFree += 2*work.Bit(s.free[j]) - 1
	}
}

func (s *System) observe(updates int) {
	s.stats.Updates += updates
	if s.opts.Observe != nil {
		s.opts.Observe(s.Stats())
	}
}

// apply brings the factors in line with s.free and s.updates, which differ from
// them in the given items: variables, or rows of the updates. After an error the
// factors are those from before.
func (s *System) apply(ctx context.Context, items []int32) error {
	reason, done := s.reasonBefore(items), 0
	var err error
	if reason == nil {
		for done < len(items) && err == nil {
			if done%16 == 15 {
				if err = ctx.Err(); err != nil {
					break
				}
			}
			if err = s.toggle(items[done]); err == nil {
				done++
			}
		}
		if reason = &s.stats.Reasons.Condition; err == nil {
			reason = s.reasonAfter()
		}
	}
	if reason == nil {
		return nil
	}
	if err = s.factorize(ctx, s.free, s.usualCare()); err == nil {
		if *reason++; reason == &s.stats.Reasons.Inaccurate {
			s.freshError = s.sampleError(0)
		}
		return nil
	}
	for _, item := range slices.Backward(items[:done]) {
		if undo := s.toggle(item); undo != nil {
			s.ready = false
			return fmt.Errorf("%w; the old factors are lost too: %w", err, undo)
		}
	}
	return err
}

// toggle deletes the item's border if it has one, and otherwise appends one.
func (s *System) toggle(item int32) error {
	s.chargeUpdate()
	if b := s.borderOf[item]; b != none {
		s.deleteBorder(int(b))
		return nil
	}
	s.column.Index, s.column.Value = s.column.Index[:0], s.column.Value[:0]
	s.coupling = work.Zeroed(s.coupling, len(s.borders))
	corner := 0.0
	switch j := int(item); {
	case j >= s.n:
		corner = s.describeUpdateRow(j - s.n)
	case s.layout.slot[j] != none:
		push(&s.column, int(s.layout.slot[j]), 1)
	default:
		corner = s.describeVariable(j)
	}
	if err := s.appendBorder(corner); err != nil {
		return err
	}
	s.borderOf[item], s.borders = int32(len(s.borders)), append(s.borders, item)
	return nil
}

// isFreed reports whether an item is a variable outside K0 that has a border.
func (s *System) isFreed(item int32) bool {
	return int(item) < s.n && s.borderOf[item] != none && s.layout.slot[item] == none
}

// describeVariable fills in the border that frees variable j, and returns its corner.
func (s *System) describeVariable(j int) float64 {
	s.appendColumn(&s.column, &s.layout, j)
	corner, h := s.primal[j], s.h.Column(j)
	for k, i := range h.Index {
		if int(i) == j {
			corner += h.Value[k]
		} else if s.isFreed(i) {
			s.coupling[s.borderOf[i]] = h.Value[k]
		}
	}
	for r, b := range s.borderOf[s.n:] {
		if b != none {
			s.coupling[b] = s.updateRow(r)[j]
		}
	}
	return corner
}

// describeUpdateRow does the same for row r of the updates of H.
func (s *System) describeUpdateRow(r int) float64 {
	row := s.updateRow(r)
	for p, j := range s.layout.variables {
		push(&s.column, p, row[j])
	}
	for b, item := range s.borders {
		if s.isFreed(item) {
			s.coupling[b] = row[item]
		}
	}
	if r%2 == 0 {
		return s.updates[r/2].gamma
	}
	s.coupling[s.borderOf[s.n+r-1]] = -1
	return 0
}

// deleteBorder deletes border b. The last takes its place.
func (s *System) deleteBorder(b int) {
	s.factors.Delete(b, b)
	last := len(s.borders) - 1
	s.borderOf[s.borders[last]] = int32(b)
	s.borderOf[s.borders[b]] = none
	s.borders[b], s.policy.magnitudes[b] = s.borders[last], s.policy.magnitudes[last]
	s.borders, s.policy.magnitudes = s.borders[:last], s.policy.magnitudes[:last]
}
