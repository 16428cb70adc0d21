// Package format holds what the readers of all the file formats share: limits
// on the input, and errors and warnings that say where they arose.
//
// Every reader recognises gzip and bzip2 by content, takes UTF-8, UTF-16 and
// Latin-1 with any kind of line end, and accepts Fortran exponents (1.5D+3).
package format

import (
	"errors"
	"fmt"
)

// Limits bounds what a reader accepts. A field that is zero or negative takes
// its default. Within the limits, memory follows the data actually read, never
// the counts that a header declares.
type Limits struct {
	Dimension  int   // rows, or columns; default 100 million
	Entries    int   // nonzeros, or other records; default 1 billion
	LineLength int   // bytes in one line; default 64 MiB
	Bytes      int64 // bytes after decompression; default 64 GiB
}

var (
	// ErrLimit reports input beyond the Limits.
	ErrLimit = errors.New("limit exceeded")
	// ErrSyntax reports input that is not valid in its format.
	ErrSyntax = errors.New("invalid input")
	// ErrName reports a name that a format cannot hold. The writer's options have a
	// way to change such names.
	ErrName = errors.New("unwritable name")
)

// Error says where reading failed, and why.
type Error struct {
	File string // empty if the input has no name
	Line int    // from 1; 0 if the cause lies in no one line
	Err  error  // matches ErrSyntax or ErrLimit, unless the reader itself failed
}

// Error returns "file:line: cause".
func (e *Error) Error() string { return position(e.File, e.Line) + e.Err.Error() }

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// Warning reports input that was read, but that other programs may read
// differently or that was partly ignored.
type Warning struct {
	File    string // empty if the input has no name
	Line    int    // from 1; 0 if the cause lies in no one line
	Message string
	Kind    WarningKind
}

// WarningKind says how much a warning matters.
type WarningKind uint8

const (
	// Doubtful means that what was read may not be what the author meant: a part
	// of the file was ignored or changed, or has more than one reading.
	Doubtful WarningKind = iota
	// Relaxed means that the problem has integer columns. Their markers are kept
	// and written back, but the solvers treat the columns as continuous.
	Relaxed
	// Note means that the file is unusual, and was read whole all the same.
	Note
)

// String returns "file:line: message".
func (w Warning) String() string { return position(w.File, w.Line) + w.Message }

func position(file string, line int) string {
	switch {
	case file != "" && line > 0:
		return fmt.Sprintf("%s:%d: ", file, line)
	case file != "":
		return file + ": "
	case line > 0:
		return fmt.Sprintf("line %d: ", line)
	}
	return ""
}
