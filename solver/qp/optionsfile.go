package qp

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/kkt"
)

// ReadOptions reads an options file: the line "options 1", and then a name and
// a value on each line. A # starts a comment. The names are algorithm, method,
// tolerance, time-limit, max-iterations, kkt-base, kkt-schur, kkt-threshold,
// kkt-max-updates, kkt-max-columns, kkt-max-nonzeros, kkt-max-size and
// kkt-max-condition. Errors are of type *format.Error.
func ReadOptions(r io.Reader) (Options, error) {
	var opts Options
	in := textio.NewScanner(r, format.Limits{})
	setters := opts.setters()
	lineOf := map[string]int{}
	started := false
	for in.Scan() {
		line, _, _ := bytes.Cut(in.Line(), []byte("#"))
		fields := textio.AppendFields(nil, line)
		if len(fields) == 0 {
			continue
		}
		name := strings.ToLower(string(fields[0]))
		switch set := setters[name]; {
		case !started && (name != "options" || len(fields) != 2):
			return Options{}, in.Errorf(`%w: the file must begin with "options 1"`, ErrOptions)
		case !started && string(fields[1]) != "1":
			return Options{}, in.Errorf("%w: the file has version %s, and only version 1 is known", ErrOptions, textio.Quote(fields[1]))
		case !started:
			started = true
		case set == nil:
			return Options{}, in.Errorf("%w: unknown name %s: want one of %s", ErrOptions, textio.Quote(fields[0]), strings.Join(slices.Sorted(maps.Keys(setters)), ", "))
		case len(fields) != 2:
			return Options{}, in.Errorf("%w: %s takes one value, not %d", ErrOptions, name, len(fields)-1)
		case lineOf[name] != 0:
			return Options{}, in.Errorf("%w: %s is already set on line %d", ErrOptions, name, lineOf[name])
		default:
			if err := set(bytes.ToLower(fields[1])); err != nil {
				return Options{}, in.Errorf("%w: %s %s: %w", ErrOptions, name, textio.Quote(fields[1]), err)
			}
			lineOf[name] = in.LineNumber()
		}
	}
	if in.Err() != nil || !started {
		return Options{}, in.Truncated(`the line "options 1"`)
	}
	return opts, nil
}

// setters returns a parser for each name of the options file.
func (o *Options) setters() map[string]func(text []byte) error {
	return map[string]func([]byte) error{
		"algorithm":         o.Algorithm.UnmarshalText,
		"method":            o.Method.UnmarshalText,
		"tolerance":         numberSetter(&o.Tolerance, "a number in [0, 1)", func(v float64) bool { return v >= 0 && v < 1 }),
		"max-iterations":    countSetter(&o.MaxIterations),
		"kkt-threshold":     numberSetter(&o.KKT.Threshold, "a number in [0, 0.5]", func(v float64) bool { return v >= 0 && v <= 0.5 }),
		"kkt-max-updates":   countSetter(&o.KKT.MaxUpdates),
		"kkt-max-columns":   countSetter(&o.KKT.MaxColumns),
		"kkt-max-nonzeros":  countSetter(&o.KKT.MaxNonzeros),
		"kkt-max-size":      countSetter(&o.KKT.MaxSize),
		"kkt-max-condition": numberSetter(&o.KKT.MaxCondition, "0 or a number above 1", func(v float64) bool { return v == 0 || v > 1 }),
		"kkt-base": func(text []byte) error {
			base, ok := map[string]kkt.Base{"ldl": kkt.LDL, "lu": kkt.LU}[string(text)]
			if o.KKT.Base = base; !ok {
				return errors.New("want ldl or lu")
			}
			return nil
		},
		"kkt-schur": o.KKT.Schur.UnmarshalText,
		"time-limit": func(text []byte) (err error) {
			if o.TimeLimit, err = time.ParseDuration(string(text)); err != nil || o.TimeLimit < 0 {
				return errors.New("want a duration such as 60s")
			}
			return nil
		},
	}
}

func numberSetter(dst *float64, want string, allowed func(float64) bool) func([]byte) error {
	return func(text []byte) error {
		v, ok := textio.ParseFloat(text)
		if *dst = v; !ok || !fault.Finite(v) || !allowed(v) {
			return errors.New("want " + want)
		}
		return nil
	}
}

func countSetter(dst *int) func([]byte) error {
	return func(text []byte) error {
		v, ok := textio.ParseInt(text)
		if *dst = int(v); !ok || v < 0 || v >= 1<<31 {
			return errors.New("want a whole number from 0 to 2147483647")
		}
		return nil
	}
}
