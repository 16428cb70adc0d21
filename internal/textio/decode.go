package textio

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/blocklu/blocklu/format"
)

// MaxLayers allows for a compressed file that a download compressed again.
const MaxLayers = 2

// The kinds of compression that are recognised. Only the first two are read here.
const (
	Gzip     = "gzip"
	Bzip2    = "bzip2"
	Xz       = "xz"
	Zstd     = "zstd"
	Zip      = "zip"
	Compress = "Unix compress"
)

var magics = []struct{ magic, kind string }{
	{"\x1f\x8b", Gzip},
	{"\xfd7zXZ\x00", Xz},
	{"\x28\xb5\x2f\xfd", Zstd},
	{"\x50\x2a\x4d\x18", Zstd}, // a skippable frame, with which pzstd starts
	{"PK\x03\x04", Zip},
	{"\x1f\x9d", Compress},
}

// Compression returns the kind of compression of a file that starts with head, which
// should have 6 bytes, or "" for none.
func Compression(head []byte) string {
	for _, m := range magics {
		if bytes.HasPrefix(head, []byte(m.magic)) {
			return m.kind
		}
	}
	if len(head) >= 6 && string(head[:3]) == "BZh" && (string(head[4:6]) == "1A" || string(head[4:6]) == "\x17\x72") {
		return Bzip2
	}
	return ""
}

// IsTar reports whether head is the start of a tar archive.
func IsTar(head []byte) bool {
	const magicAt, size = 257, 512
	return len(head) >= size && string(head[magicAt:magicAt+5]) == "ustar" && bytes.IndexByte(head[:size], 0) >= 0
}

// decode strips compression and a byte-order mark, and turns UTF-16 into UTF-8.
func decode(r io.Reader) (io.Reader, error) {
	for layer := 0; ; layer++ {
		in := bufio.NewReader(r)
		head, err := in.Peek(6)
		if err != nil && err != io.EOF {
			return nil, err
		}
		switch kind := Compression(head); {
		case kind == "":
			return decodeText(in, head)
		case kind != Gzip && kind != Bzip2:
			return nil, causef(format.ErrSyntax, "the file is compressed with %s: unpack it, or use gzip or bzip2", kind)
		case layer == MaxLayers:
			return nil, causef(format.ErrSyntax, "the file is compressed more than %d times over", MaxLayers)
		case kind == Bzip2:
			r = bzip2.NewReader(in)
		default:
			if r, err = gzip.NewReader(in); err != nil {
				return nil, err
			}
		}
	}
}

func decodeText(in *bufio.Reader, head []byte) (io.Reader, error) {
	has := func(prefix string) bool { return bytes.HasPrefix(head, []byte(prefix)) }
	// Without a mark, UTF-16 shows in the zero halves of its ASCII characters.
	zerosAt := func(k int) bool { return len(head) >= 4 && head[k] == 0 && head[k+2] == 0 && head[1-k] != 0 }
	switch {
	case has("\xef\xbb\xbf"):
		_, err := in.Discard(3)
		return in, err
	case has("\xff\xfe"), zerosAt(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(in), nil
	case has("\xfe\xff"), zerosAt(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(in), nil
	}
	return in, nil
}

// String returns text from a line as UTF-8. Text that is not valid UTF-8 is
// taken as Latin-1, in its Windows-1252 form.
func String(text []byte) string {
	if utf8.Valid(text) {
		return string(text)
	}
	var s strings.Builder
	for _, c := range text {
		r := charmap.Windows1252.DecodeByte(c)
		if r == utf8.RuneError {
			r = rune(c)
		}
		s.WriteRune(r)
	}
	return s.String()
}
