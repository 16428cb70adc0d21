package textio

import (
	"bytes"
	"math"
	"strconv"

	"github.com/blocklu/blocklu/internal/fault"
)

// Int parses a decimal integer, or returns an error at the current line.
func (s *Scanner) Int(field []byte) (int64, error) {
	if v, ok := ParseInt(field); ok {
		return v, nil
	}
	if len(field) == 0 {
		return 0, s.Errorf("the line ends where an integer should follow")
	}
	return 0, s.Errorf("%s is not an integer of at most 18 digits", Quote(field))
}

// Float parses a finite number, or returns an error at the current line.
func (s *Scanner) Float(field []byte) (float64, error) {
	if v, ok := ParseFloat(field); ok && fault.Finite(v) {
		return v, nil
	}
	return 0, s.NumberError(field)
}

// NumberError says why a field is not a finite number.
func (s *Scanner) NumberError(field []byte) error {
	if len(field) == 0 {
		return s.Errorf("the line ends where a number should follow")
	}
	if _, ok := ParseFloat(field); ok {
		return s.Errorf("%s: %w", Quote(field), fault.ErrNotFinite)
	}
	if _, ok := ParseFloat(bytes.ReplaceAll(field, []byte(","), nil)); ok {
		return s.Errorf("%s has a comma: write numbers with a decimal point and no separators", Quote(field))
	}
	return s.Errorf("%s is not a number", Quote(field))
}

// ParseInt parses an optional sign and up to 18 digits.
func ParseInt(field []byte) (v int64, ok bool) {
	negative, digits := cutSign(field)
	if len(digits) == 0 || len(digits) > 18 {
		return 0, false
	}
	for _, c := range digits {
		if c -= '0'; c > 9 {
			return 0, false
		}
		v = v*10 + int64(c)
	}
	if negative {
		v = -v
	}
	return v, true
}

func cutSign(field []byte) (negative bool, rest []byte) {
	if len(field) > 0 && (field[0] == '-' || field[0] == '+') {
		return field[0] == '-', field[1:]
	}
	return false, field
}

// ParseFloat parses a decimal number, correctly rounded. The exponent may be
// marked by E, D or Q in either case. "Inf", "Infinity" and "NaN" are parsed
// too, and a number out of range becomes an infinity.
func ParseFloat(field []byte) (v float64, ok bool) {
	negative, text := cutSign(field)
	var mantissa uint64
	digits, point, i := 0, -1, 0
	for ; i < len(text); i++ {
		if c := text[i] - '0'; c <= 9 {
			mantissa = mantissa*10 + uint64(c)
			digits++
		} else if text[i] == '.' && point < 0 {
			point = digits
		} else {
			break
		}
	}
	var exponent int64
	switch {
	case digits == 0:
		v, ok = parseSpecial(text)
	case i == len(text):
		ok = true
	case text[i]|0x20 == 'e', text[i]|0x20 == 'd', text[i]|0x20 == 'q':
		exponent, ok = ParseInt(text[i+1:])
	}
	if ok && digits > 0 {
		if point >= 0 {
			exponent -= int64(digits - point)
		}
		// One operation on two exact numbers rounds correctly (Clinger, 1990).
		switch exact := digits <= 19 && mantissa <= 1<<53; {
		case exact && 0 <= exponent && exponent <= 22:
			v = float64(mantissa) * powersOfTen[exponent]
		case exact && -22 <= exponent && exponent < 0:
			v = float64(mantissa) / powersOfTen[-exponent]
		default:
			v = parseLong(text, i)
		}
	}
	if negative {
		v = -v
	}
	return v, ok
}

var powersOfTen = [23]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22}

// parseLong converts a well-formed number whose exponent letter, if it has
// one, stands at text[letter].
func parseLong(text []byte, letter int) float64 {
	if letter < len(text) && text[letter]|0x20 != 'e' {
		var space [32]byte
		text = append(space[:0], text...)
		text[letter] = 'e'
	}
	v, _ := strconv.ParseFloat(string(text), 64) // out of range gives +Inf
	return v
}

func parseSpecial(text []byte) (float64, bool) {
	if bytes.EqualFold(text, []byte("inf")) || bytes.EqualFold(text, []byte("infinity")) {
		return math.Inf(1), true
	}
	return math.NaN(), bytes.EqualFold(text, []byte("nan"))
}

// AppendFloat appends the shortest text that ParseFloat reads back as v.
func AppendFloat(dst []byte, v float64) []byte { return strconv.AppendFloat(dst, v, 'g', -1, 64) }
