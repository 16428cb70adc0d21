package textio

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// Field returns the first run of text that has no blank, tab or other control
// character, and what follows it. The field is empty at the end of the line.
func Field(line []byte) (field, rest []byte) {
	i := 0
	for i < len(line) && line[i] <= ' ' {
		i++
	}
	j := i
	for j < len(line) && line[j] > ' ' {
		j++
	}
	return line[i:j], line[j:]
}

// maxFields bounds a list of fields, which takes 24 bytes for a field that may
// take 2 in the file. A format with longer lines calls Field instead.
const maxFields = 1 << 20

// AppendFields appends the fields of the line to dst. After about a million, the
// rest of the line makes one last field, which no reader will take for a number.
func AppendFields(dst [][]byte, line []byte) [][]byte {
	for field, rest := Field(line); len(field) > 0; field, rest = Field(rest) {
		if len(dst) == maxFields {
			return append(dst, field[:len(field)+len(rest)])
		}
		dst = append(dst, field)
	}
	return dst
}

// Fields is AppendFields for the current line, in the storage of dst.
func (s *Scanner) Fields(dst [][]byte) [][]byte {
	dst, line := dst[:0], s.line
	if len(line) >= ShortLength || s.begin+ShortLength > cap(s.buffer) {
		return AppendFields(dst, line)
	}
	for m := maskOf(s.buffer[s.begin:s.begin+ShortLength], len(line)); m != 0; {
		var begin, end int
		begin, end, m = m.Cut()
		dst = append(dst, line[begin:end])
	}
	return dst
}

// ShortLength is more than the length of most lines. The fields of a shorter line
// are found in a Mask, without a branch for each byte.
const ShortLength = 64

// Mask has bit k set if byte k of a line belongs to a field.
type Mask uint64

// Starts has the bits of the first bytes of the fields.
func (m Mask) Starts() Mask { return m &^ (m << 1) }

// Cut returns the extent of the first field, and the mask without it.
func (m Mask) Cut() (begin, end int, rest Mask) {
	carried := m + m&-m // the carry runs through the field, and stops just after it
	return bits.TrailingZeros64(uint64(m)), bits.TrailingZeros64(uint64(carried)), m & carried
}

// PeekShort returns the next line with its mask, if the line is short and at hand,
// and otherwise nil. The line may end in a CR, and has ShortLength bytes of capacity.
// A reader's innermost loop uses it with SkipShort, in place of Scan and Fields.
func (s *Scanner) PeekShort() ([]byte, Mask) {
	if s.next+ShortLength > len(s.buffer) || s.limits.LineLength < ShortLength {
		return nil, 0
	}
	window := s.buffer[s.next : s.next+ShortLength]
	length := bytes.IndexByte(window, '\n')
	if length < 0 {
		return nil, 0
	}
	return window[:length], maskOf(window, length)
}

// SkipShort moves past the line from PeekShort. That line's number becomes the
// current one, but Line is not valid until the next Scan.
func (s *Scanner) SkipShort(line []byte) { s.next, s.number = s.next+len(line)+1, s.number+1 }

// Offset returns the place in the current line of a field from Field or Fields.
func (s *Scanner) Offset(field []byte) int { return cap(s.line) - cap(field) }

// maskOf returns the mask of a line at the start of ShortLength bytes.
func maskOf(window []byte, length int) Mask {
	text := (*[ShortLength]byte)(window)
	m := textBits(text[0:]) | textBits(text[8:])<<8 | textBits(text[16:])<<16 | textBits(text[24:])<<24 | textBits(text[32:])<<32
	if length > 40 {
		m |= textBits(text[40:])<<40 | textBits(text[48:])<<48 | textBits(text[56:])<<56
	}
	return Mask(m & (1<<(uint(length)%ShortLength) - 1))
}

// textBits sets bit k if text[k] is above the blank, for 8 bytes.
// Adding 0x5f to the low 7 bits of a byte sets
// its top bit if they exceed 0x20, and the product gathers the 8 top bits.
func textBits(text []byte) uint64 {
	const ones = 0x0101010101010101
	word := binary.LittleEndian.Uint64(text)
	return ((word&(0x7f*ones) + 0x5f*ones) | word) & (0x80 * ones) * 0x0002040810204081 >> 56
}
