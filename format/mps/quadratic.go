package mps

import (
	"math"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/format/internal/draft"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

// quadraticPart is one section of entries of H, as the file lists them.
type quadraticPart struct {
	section section
	line    int
	entries []sparse.Triplet
}

func (p *parser) openQuadratic(rowName []byte) error {
	if i := p.lookUpRow(rowName); i != unknownRow && i != objectiveRow && p.section == qSection {
		return p.in.Errorf("row %s is quadratic: only the objective may be", textio.Quote(rowName))
	}
	if p.seen[end] {
		p.warnings.Add(p.in, p.in.LineNumber(), format.Note, "the quadratic section after ENDATA is read as part of the problem")
	}
	if len(p.quadratic) > 0 {
		p.warn("there are several quadratic sections; their matrices are added")
	}
	p.quadratic = append(p.quadratic, quadraticPart{section: p.section, line: p.in.LineNumber()})
	p.currentName = p.currentName[:0]
	return nil
}

func (p *parser) quadraticLine() error {
	if !p.split(&entryLayout) || len(p.record.lead)+len(p.currentName) == 0 {
		return p.malformed("column column value")
	}
	if len(p.record.lead) > 0 {
		p.currentName = append(p.currentName[:0], p.record.lead...)
	}
	if err := p.countEntries(); err != nil {
		return err
	}
	part := &p.quadratic[len(p.quadratic)-1]
	j, known := p.findColumn(p.currentName)
	for _, e := range p.record.entries {
		if i, ok := p.findColumn(e.name); ok && known && e.value != 0 {
			draft.Push(&part.entries, sparse.Triplet{Row: int(i), Col: int(j), Value: e.value})
		}
	}
	return nil
}

// hessian returns the sum of the quadratic sections, or nil if there is none.
func (p *parser) hessian() (*sparse.Matrix, error) {
	var lower []sparse.Triplet
	for _, part := range p.quadratic {
		if len(part.entries) == 0 {
			continue
		}
		listed, err := sparse.FromTriplets(len(p.columns), len(p.columns), part.entries)
		if err != nil {
			return nil, err
		}
		if listed.Nonzeros() < len(part.entries) {
			p.warnAt(part.line, "repeated entries of the quadratic objective are added")
		}
		weight := p.offDiagonalWeight(part, listed)
		listed.DoNonZero(func(i, j int, v float64) {
			if i != j {
				v *= weight
			}
			lower = append(lower, sparse.Triplet{Row: max(i, j), Col: min(i, j), Value: v})
		})
	}
	triangle, err := sparse.FromTriplets(len(p.columns), len(p.columns), lower)
	if err != nil || triangle.Nonzeros() == 0 {
		return nil, err
	}
	return model.Symmetric(triangle)
}

// offDiagonalWeight returns 1 if each listed entry stands for itself and its
// mirror image, and ½ if the section lists the whole matrix.
func (p *parser) offDiagonalWeight(part quadraticPart, listed *sparse.Matrix) float64 {
	var off, mirrored, equal int
	listed.DoNonZero(func(i, j int, v float64) {
		if i == j {
			return
		}
		off++
		if image := listed.At(j, i); image != 0 {
			mirrored++
			if math.Abs(image-v) <= 1e-12*math.Abs(v) {
				equal++
			}
		}
	})
	switch {
	case off == 0:
	case mirrored == 0 && part.section == qMatrix:
		p.warnAt(part.line, "QMATRIX lists only one triangle; the other is taken as its mirror image")
	case mirrored == 0:
	case equal == off:
		if part.section == quadObj {
			p.warnAt(part.line, "QUADOBJ lists both triangles; it is read as the whole matrix, not doubled")
		}
		return 0.5
	case part.section == quadObj:
		p.warnAt(part.line, "QUADOBJ lists some entries on both sides of the diagonal; each such pair is added")
	default:
		p.warnAt(part.line, "the quadratic objective is not symmetric; its symmetric part is used")
		return 0.5
	}
	return 1
}
