package textio

import (
	"bytes"
	"fmt"
	"strconv"
	"unicode/utf8"

	"github.com/blocklu/blocklu/format"
)

// cause is a message that also matches format.ErrSyntax or format.ErrLimit.
type cause struct{ kind, message error }

func (c cause) Error() string   { return c.message.Error() }
func (c cause) Unwrap() []error { return []error{c.kind, c.message} }

func causef(kind error, text string, args ...any) error {
	return cause{kind, fmt.Errorf(text, args...)}
}

// Errorf returns a syntax error at the current line. The verb %w works.
func (s *Scanner) Errorf(text string, args ...any) error {
	// Text copied from a document has characters that look right and are not.
	if bytes.Contains(s.line, []byte("\u00a0")) {
		text += " (the line has a no-break space: use plain blanks)"
	} else if bytes.ContainsAny(s.line, "−–") {
		text += " (the line has a typographic minus: use a hyphen)"
	}
	return s.ErrorfAt(s.number, text, args...)
}

// ErrorfAt is Errorf for a given line, or for none if line is 0.
func (s *Scanner) ErrorfAt(line int, text string, args ...any) error {
	return s.ErrorAt(line, causef(format.ErrSyntax, text, args...))
}

// Wrap gives err the position of the current line.
func (s *Scanner) Wrap(err error) error { return s.ErrorAt(s.number, err) }

// ErrorAt gives err the position of a line.
func (s *Scanner) ErrorAt(line int, err error) error {
	return &format.Error{File: s.name, Line: line, Err: err}
}

// Truncated explains why Scan returned false when more was wanted: it returns
// Err, or else says that the file ends before what the arguments describe.
func (s *Scanner) Truncated(wanted string, args ...any) error {
	switch {
	case s.err != nil:
		return s.err
	case s.number == 0:
		return s.Errorf("the file is empty")
	}
	return s.Errorf("the file is truncated: it ends before %s", fmt.Sprintf(wanted, args...))
}

// Warning returns a warning about a line.
func (s *Scanner) Warning(line int, kind format.WarningKind, message string) format.Warning {
	return format.Warning{File: s.name, Line: line, Message: message, Kind: kind}
}

// CheckDimension refuses a number of rows or columns that is negative or
// beyond the limit. What names the things counted, in the plural.
func (s *Scanner) CheckDimension(n int64, what string) error {
	return s.checkCount(n, what, s.limits.Dimension, "Dimension")
}

// CheckEntries is CheckDimension for a number of entries.
func (s *Scanner) CheckEntries(n int64, what string) error {
	return s.checkCount(n, what, s.limits.Entries, "Entries")
}

func (s *Scanner) checkCount(n int64, what string, limit int, name string) error {
	switch {
	case n < 0:
		return s.Errorf("negative number of %s: %d", what, n)
	case n > int64(limit):
		return s.Wrap(causef(format.ErrLimit, "%d %s, more than the limit of %d (Limits.%s)", n, what, limit, name))
	}
	return nil
}

// Quote returns text from a file in a form fit for a message: quoted, escaped
// and short.
func Quote(text []byte) string {
	const most = 40
	runes := []rune(String(head(text, (most+1)*utf8.UTFMax)))
	if len(runes) > most {
		return strconv.Quote(string(runes[:most])) + "…"
	}
	return strconv.Quote(string(runes))
}

// head returns about the first n bytes of text, without splitting a character.
func head(text []byte, n int) []byte {
	for k := n; k < min(len(text), n+utf8.UTFMax); k++ {
		if utf8.RuneStart(text[k]) {
			return text[:k]
		}
	}
	return text[:min(len(text), n+utf8.UTFMax)]
}

// NameErrorf returns an error that matches format.ErrName.
func NameErrorf(text string, args ...any) error { return causef(format.ErrName, text, args...) }
