package textio

import (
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
	if len(line) >= 64 || s.begin+64 > cap(s.buffer) {
		return AppendFields(dst, line)
	}
	// Most lines are this short. Finding their fields in a mask of bits takes no
	// branch for each byte.
	text := textMask((*[64]byte)(s.buffer[s.begin:s.begin+64])) & (1<<len(line) - 1)
	for first, after := text&^(text<<1), text<<1&^text; first != 0; first, after = first&(first-1), after&(after-1) {
		dst = append(dst, line[bits.TrailingZeros64(first):bits.TrailingZeros64(after)])
	}
	return dst
}

// Offset returns the place in the current line of a field from Field or Fields.
func (s *Scanner) Offset(field []byte) int { return cap(s.line) - cap(field) }

// textMask sets bit k if text[k] is above the blank.
func textMask(text *[64]byte) uint64 {
	return textBits(text[0:]) | textBits(text[8:])<<8 | textBits(text[16:])<<16 | textBits(text[24:])<<24 |
		textBits(text[32:])<<32 | textBits(text[40:])<<40 | textBits(text[48:])<<48 | textBits(text[56:])<<56
}

// textBits is textMask for 8 bytes. Adding 0x5f to the low 7 bits of a byte sets
// its top bit if they exceed 0x20, and the product gathers the 8 top bits.
func textBits(text []byte) uint64 {
	const ones = 0x0101010101010101
	word := binary.LittleEndian.Uint64(text)
	return ((word&(0x7f*ones) + 0x5f*ones) | word) & (0x80 * ones) * 0x0002040810204081 >> 56
}
