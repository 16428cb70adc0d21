package trace

import (
	"bufio"
	"fmt"
	"io"

	"github.com/blocklu/blocklu/internal/textio"
)

// Write writes a trace, with numbers that read back exactly. It writes nothing
// if the trace is inconsistent.
func Write(w io.Writer, t *Trace) error {
	if _, err := t.Positions(); err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	rows, cols := t.A.Dims()
	fmt.Fprintf(out, "trace %d\nrows %d\ncolumns %d\nnonzeros %d\npivots %d\n", version, rows, cols, t.A.Nonzeros(), len(t.Pivots))
	for j := range cols {
		c := t.A.Column(j)
		fmt.Fprintf(out, "c %d", len(c.Index))
		for k, i := range c.Index {
			fmt.Fprintf(out, " %d %g", i, c.Value[k])
		}
		fmt.Fprintln(out)
	}
	for _, j := range t.Basis {
		fmt.Fprintf(out, "b %d\n", j)
	}
	for _, p := range t.Pivots {
		fmt.Fprintf(out, "p %d %d %g\n", p.Enter, p.Leave, p.Alpha)
	}
	return out.Flush()
}

// WriteFile writes a trace to a file, whole or not at all. A path that ends in
// ".gz" is compressed.
func WriteFile(path string, t *Trace) error {
	return textio.WriteFile(path, func(w io.Writer) error { return Write(w, t) })
}
