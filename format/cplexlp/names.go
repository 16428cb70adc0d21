package cplexlp

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/blocklu/blocklu/internal/textio"
)

// longestName is the most bytes in a name that CPLEX and GLPK read.
const longestName = 255

// isWritable reports whether a name reads back as it is, without a warning.
func isWritable(name string) bool {
	text := []byte(name)
	if name == "" || len(name) > longestName || isDigit(name[0]) || name[0] == '.' || !utf8.ValidString(name) ||
		strings.ContainsFunc(name, isForbidden) || looksLikeArithmetic(text) || strings.HasPrefix(name, rangePrefix) || name == constantName {
		return false
	}
	s, _ := cutKeyword(text)
	for _, reserved := range [...]string{"inf", "infinity", "nan", "free", "subject", "such", "lazy", "user"} {
		if equalFold(text, reserved) {
			return false
		}
	}
	return s == noSection
}

// isForbidden also refuses the slash and the semicolon, which HiGHS does not read.
func isForbidden(r rune) bool {
	if r < utf8.RuneSelf {
		return !inName[r] || r == '/' || r == ';' || unicode.IsControl(r)
	}
	return strings.ContainsRune(typographic, r)
}

// similarName returns a writable name that is close to one that is not.
func similarName(name string) string {
	const room = 16 // for what makes the name distinct
	name = strings.NewReplacer("[", "(", "]", ")").Replace(name[:min(len(name), longestName-room)])
	name = strings.Map(func(r rune) rune {
		if isForbidden(r) {
			return '_'
		}
		return r
	}, strings.ToValidUTF8(name, "_"))
	for _, candidate := range []string{name, "_" + name} {
		if isWritable(candidate) {
			return candidate
		}
	}
	return "_" + strings.NewReplacer("(", "_", ")", "_", ",", "_").Replace(name)
}

// writableNames returns count names of a kind, each writable and distinct. Without
// leave to rename, a name that would have to change is an error.
func writableNames(kind string, count int, nameOf func(int) string, rename bool) ([]string, error) {
	names, taken := make([]string, count), make(map[string]bool, count)
	for k := range names {
		switch name := nameOf(k); {
		case isWritable(name) && !taken[name]:
			names[k], taken[name] = name, true
		case rename:
		case taken[name]:
			return nil, textio.NameErrorf("cplexlp: two %ss are named %q; WriteOptions.Rename changes such names", kind, name)
		default:
			return nil, textio.NameErrorf("cplexlp: the %s name %q cannot stand in an LP file; WriteOptions.Rename changes such names", kind, name)
		}
	}
	for k := range names {
		if names[k] == "" {
			similar := similarName(nameOf(k))
			name := similar
			for suffix := k; taken[name] || !isWritable(name); suffix += count {
				name = fmt.Sprintf("_%s_%d", similar, suffix)
			}
			names[k], taken[name] = name, true
		}
	}
	return names, nil
}
