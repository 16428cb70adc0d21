// Package textio is the input layer of every text format: compression,
// encodings, line ends, numbers, limits and error positions. It also writes
// files whole or not at all.
//
// A reader loops over Scan, takes each Line apart with Field, Scanner.Int and
// Scanner.Float, none of which allocates, and checks Err at the end.
package textio

import (
	"bytes"
	"compress/bzip2"
	"compress/flate"
	"compress/gzip"
	"errors"
	"io"
	"math"

	"github.com/blocklu/blocklu/format"
)

const chunk = 64 << 10

// Scanner reads a text line by line.
type Scanner struct {
	source  io.Reader
	name    string
	limits  format.Limits
	started bool

	buffer  []byte // buffer[next:] is unread; every line in it ends in LF
	next    int
	afterCR bool // the last byte read was a CR
	total   int64
	stop    error // what ended the input, io.EOF at best

	line   []byte
	begin  int // of line in buffer
	number int
	err    error
}

// NewScanner returns a Scanner of r. If r has a Name method, as a file has,
// errors and warnings carry that name.
func NewScanner(r io.Reader, limits format.Limits) *Scanner {
	const maxIndex = math.MaxInt32 - 64
	s := &Scanner{source: r, limits: format.Limits{
		Dimension:  min(orDefault(limits.Dimension, 100_000_000), maxIndex),
		Entries:    min(orDefault(limits.Entries, 1_000_000_000), maxIndex),
		LineLength: orDefault(limits.LineLength, 64<<20),
		Bytes:      orDefault(limits.Bytes, 64<<30),
	}}
	if named, ok := r.(interface{ Name() string }); ok {
		s.name = named.Name()
	}
	return s
}

func orDefault[T int | int64](v, fallback T) T {
	if v <= 0 {
		return fallback
	}
	return v
}

// Limits returns the limits in force, defaults filled in.
func (s *Scanner) Limits() format.Limits { return s.limits }

// Line returns the current line without its end. It is valid, and may be
// modified, until the next Scan. Use String to keep a part of it.
func (s *Scanner) Line() []byte { return s.line }

// LineNumber returns the number of the current line, from 1.
func (s *Scanner) LineNumber() int { return s.number }

// Err returns the *format.Error that ended the scan, or nil at a clean end.
func (s *Scanner) Err() error { return s.err }

// Scan advances to the next line, and reports whether there is one.
func (s *Scanner) Scan() bool {
	s.line = nil
	for searched := 0; s.err == nil; s.fill() {
		rest := s.buffer[s.next:]
		if k := bytes.IndexByte(rest[searched:], '\n'); k >= 0 {
			return s.take(searched+k, 1)
		}
		searched = len(rest)
		switch {
		case len(rest) > s.limits.LineLength, s.stop == io.EOF && len(rest) > 0:
			return s.take(len(rest), 0)
		case s.stop == io.EOF:
			return false
		case s.stop != nil:
			s.err = s.ErrorAt(s.number+1, describe(s.stop))
			return false
		}
	}
	return false
}

// Finish reads to the end of the input and returns Err. A reader that stops at
// an end mark calls it, so that the checksum of a compressed file is verified.
func (s *Scanner) Finish() error {
	for s.Scan() {
	}
	return s.err
}

// Fork returns a second Scanner whose next line is the current one. It reads the
// rest of the input into memory, which the two share: neither may modify a line.
func (s *Scanner) Fork() *Scanner {
	if s.stop == nil {
		// The current line stays where it is, and the buffer starts with a copy.
		afterLine := s.next - s.begin
		s.buffer, s.next = bytes.Clone(s.buffer[s.begin:]), 0
		for s.stop == nil {
			s.fill()
		}
		s.begin, s.next = 0, afterLine
	}
	fork := *s
	fork.next, fork.number = s.begin, s.number-1
	return &fork
}

func (s *Scanner) take(length, end int) bool {
	if s.number++; length > 0 && s.buffer[s.next+length-1] == '\r' {
		length, end = length-1, end+1
	}
	if length > s.limits.LineLength {
		s.err = s.Wrap(causef(format.ErrLimit, "the line is longer than the limit of %d bytes (Limits.LineLength)", s.limits.LineLength))
		return false
	}
	s.line, s.begin = s.buffer[s.next:s.next+length:s.next+length], s.next
	s.next += length + end
	return true
}

// fill appends the next piece of the input to the unread part of the buffer.
func (s *Scanner) fill() {
	if !s.started {
		s.started = true
		if s.source, s.stop = decode(s.source); s.stop != nil {
			return
		}
	}
	unread := s.buffer[s.next:]
	if s.next > 0 || len(unread) == cap(s.buffer) {
		if 2*len(unread) >= cap(s.buffer) {
			s.buffer = make([]byte, max(chunk, 2*len(unread)))
		}
		s.buffer, s.next = append(s.buffer[:0], unread...), 0
	}
	fresh := s.buffer[len(unread):cap(s.buffer)]
	n, err := s.read(fresh)
	if s.total += int64(n); s.total > s.limits.Bytes {
		n -= int(s.total - s.limits.Bytes)
		err = causef(format.ErrLimit, "the input is larger than the limit of %d bytes (Limits.Bytes)", s.limits.Bytes)
	}
	if k := bytes.IndexByte(fresh[:n], 0); k >= 0 {
		n, err = k, causef(format.ErrSyntax, "a zero byte: this is not a text file, or it is a tar archive")
	}
	s.buffer, s.stop = s.buffer[:len(unread)+s.unifyLineEnds(fresh[:n])], err
}

func (s *Scanner) read(p []byte) (int, error) {
	for range 100 {
		if n, err := s.source.Read(p); n > 0 || err != nil {
			return n, err
		}
	}
	return 0, io.ErrNoProgress
}

// unifyLineEnds turns a lone CR into LF, and returns the new length. CR LF stays
// for take to trim, unless the pair straddles two pieces of the input.
func (s *Scanner) unifyLineEnds(p []byte) int {
	if len(p) == 0 {
		return 0
	}
	wasAfterCR := s.afterCR
	if s.afterCR = p[len(p)-1] == '\r'; wasAfterCR && p[0] == '\n' {
		p = p[:copy(p, p[1:])]
	}
	for rest := p; ; {
		k := bytes.IndexByte(rest, '\r')
		if k < 0 {
			return len(p)
		}
		if k+1 == len(rest) || rest[k+1] != '\n' {
			rest[k] = '\n'
		}
		rest = rest[k+1:]
	}
}

// describe turns the errors of the decompressors into syntax errors.
func describe(err error) error {
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return causef(format.ErrSyntax, "the file is truncated: %w", err)
	case errors.Is(err, gzip.ErrChecksum), errors.Is(err, gzip.ErrHeader),
		errors.As(err, new(flate.CorruptInputError)), errors.As(err, new(bzip2.StructuralError)):
		return causef(format.ErrSyntax, "the compressed file is damaged: %w", err)
	}
	return err
}
