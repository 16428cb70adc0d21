package mps

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/model"
)

// nameWidth is the width of a name in the fixed form.
const nameWidth = 8

// names holds the names that a problem has in a file.
type names struct {
	objective     string
	rows, columns []string
}

func problemNames(p *model.Problem, rename bool) names {
	if rename {
		p = &model.Problem{RowLower: p.RowLower, Cost: p.Cost}
	}
	m, n := p.Dims()
	all := names{p.ObjectiveName, make([]string, m), make([]string, n)}
	for i := range m {
		all.rows[i] = p.RowName(i)
	}
	for j := range n {
		all.columns[j] = p.ColumnName(j)
	}
	if all.objective == "" {
		taken := indexOf(all.rows)
		all.objective = "OBJ"
		for k := 1; ; k++ {
			if _, clash := taken[all.objective]; !clash {
				break
			}
			all.objective = "OBJ" + strconv.Itoa(k)
		}
	}
	return all
}

func indexOf(list []string) map[string]int {
	index := make(map[string]int, len(list))
	for k, name := range list {
		index[name] = k
	}
	return index
}

// check refuses names that would not read back. A blank in any name makes the
// file depend on the fixed columns, so that every name must then fit them.
func (n names) check(fixed bool) error {
	var long string
	for k, list := range [][]string{append([]string{n.objective}, n.rows...), n.columns} {
		kind, index := [...]string{"row", "column"}[k], indexOf(list)
		for position, name := range list {
			switch {
			case index[name] != position:
				return nameError("two %ss are named %q", kind, name)
			case !isWritable(name):
				return nameError("the %s name %q cannot stand in a file", kind, name)
			case utf8.RuneCountInString(name) > nameWidth:
				long = name
			}
			fixed = fixed || strings.Contains(name, " ")
		}
	}
	if fixed && long != "" {
		return nameError("%q is longer than the %d characters of the fixed form, which was asked for or which names with blanks need", long, nameWidth)
	}
	return nil
}

func isWritable(name string) bool {
	return utf8.ValidString(name) && !strings.ContainsFunc(name, isControl) && strings.Trim(name, " ") == name &&
		!strings.Contains(name, " $") && !strings.Contains(name, " *") && !strings.HasPrefix(name+" ", "* ") &&
		!strings.Contains(strings.ToUpper(name), "'MARKER'")
}

func isControl(r rune) bool { return r < ' ' }

func nameError(text string, args ...any) error {
	return textio.NameErrorf("mps: %s; WriteOptions.Rename writes generated names instead", fmt.Sprintf(text, args...))
}
