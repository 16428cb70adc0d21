package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"net/url"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/blocklu/blocklu/internal/tool/corpus"
	"github.com/blocklu/blocklu/internal/tool/table"
)

var dataCommand = command{
	name:       "data",
	operands:   "[SET | SET/NAME]...",
	summary:    "Fetch the public problems, and record pivot traces from them",
	setup:      setupData,
	takesNames: true,
}

// dataFlags holds the flags of the data command.
type dataFlags struct {
	list, again  bool
	manifest     string
	folder, from string
	mirror       *url.URL
}

// dataJob is a file to put into the data folder.
type dataJob struct {
	corpus.Entry
	isTrace bool // the trace of that entry
}

func (j dataJob) set() string {
	if j.isTrace {
		return corpus.RecordedSet
	}
	return j.Set
}

// dataState says what became of a file.
type dataState string

const (
	missing  dataState = "missing"
	present  dataState = "present"
	fetched  dataState = "fetched"
	copied   dataState = "copied"
	recorded dataState = "recorded"
)

type dataRecord struct {
	Set       string    `json:"set"`
	Name      string    `json:"name"`
	State     dataState `json:"state"`
	Path      string    `json:"path"`
	URL       string    `json:"url"`
	Objective string    `json:"published_objective,omitempty"`
	Credit    string    `json:"credit"`
}

func setupData(flags *flag.FlagSet) func(*session, []string) error {
	f := new(dataFlags)
	flags.BoolVar(&f.list, "list", false, "list the files with their credits, and fetch nothing")
	flags.BoolVar(&f.again, "record-again", false, "record traces even if they are there")
	flags.StringVar(&f.from, "from", "", "copy from another data `folder`, and use no network")
	inputFlag(flags, &f.manifest, "manifest", "take the list of files from `file`, in place of the built-in one")
	flags.Func("mirror", "fetch from this `url`, followed by the path of each file's own", func(text string) (err error) {
		if f.mirror, err = url.Parse(text); err != nil || f.mirror.Host == "" {
			return errors.New("want a URL such as https://example.org/copy")
		}
		return nil
	})
	return f.run
}

func (f *dataFlags) run(s *session, names []string) (err error) {
	if f.from != "" && f.mirror != nil {
		return errors.New("-from and -mirror contradict each other")
	}
	if f.folder, err = corpus.Folder(); err != nil {
		return err
	}
	entries, err := corpus.Manifest()
	if f.manifest != "" {
		err = s.withInput(f.manifest, func(r io.Reader) (err error) {
			entries, err = corpus.ReadManifest(r)
			return err
		})
	}
	if err != nil {
		return err
	}
	jobs, err := selectJobs(entries, names)
	if err != nil {
		return err
	}
	if !f.list {
		if err := os.MkdirAll(f.folder, 0o777); err != nil {
			return err
		}
	}
	return f.work(s, jobs)
}

// selectJobs returns the files that the names ask for, or all without names.
func selectJobs(entries []corpus.Entry, names []string) ([]dataJob, error) {
	var all []dataJob
	for _, isTrace := range []bool{false, true} {
		for _, e := range entries {
			if e.Traced || !isTrace {
				all = append(all, dataJob{e, isTrace})
			}
		}
	}
	if len(names) == 0 {
		return all, nil
	}
	wanted := make(map[dataJob]bool)
	for _, name := range names {
		set, pattern, _ := strings.Cut(strings.TrimPrefix(name, corpus.Prefix), "/")
		var sets []string
		found := false
		for _, j := range all {
			if matches, _ := path.Match(cmp.Or(pattern, "*"), j.Name()); j.set() == set && matches {
				wanted[j], found = true, true
			}
			sets = append(sets, j.set())
		}
		if !found {
			return nil, fmt.Errorf("there is no %s: the sets are %s, and -list shows their files", name, strings.Join(slices.Compact(sets), ", "))
		}
	}
	return slices.DeleteFunc(all, func(j dataJob) bool { return !wanted[j] }), nil
}

// work does the jobs in turn. One that fails does not stop the others, unless the
// network seems to be down.
func (f *dataFlags) work(s *session, jobs []dataJob) error {
	const patience = 3 // failures in a row to reach a host
	columns := []table.Column{{Title: "name", Width: 32, Left: true}, {Title: "state", Width: 8, Left: true}, {Title: "credit", Left: true}}
	t, lastCredit := table.New(s.stdout, columns...), ""
	var have []corpus.Entry
	failures, unreached := 0, 0
	for k, j := range jobs {
		r := dataRecord{Set: j.set(), Name: j.Name(), Path: j.path(f.folder), URL: j.URL, Objective: j.Objective, Credit: j.Credit}
		label := r.Set + "/" + r.Name
		var err error
		r.State, err = f.do(s, j, func(step string) { s.progress("%d of %d, %s: %s", k+1, len(jobs), label, step) })
		if err = cmp.Or(s.ctx.Err(), err); errors.Is(err, context.Canceled) {
			s.fail(err)
			break
		} else if err != nil {
			s.fail(noAnswer(fmt.Errorf("%s: %w", label, err)))
			if failures++; errors.As(err, new(*url.Error)) {
				if unreached++; unreached == patience {
					break
				}
			}
			continue
		}
		if r.State == fetched {
			unreached = 0
		}
		credit := j.Credit
		if credit == lastCredit {
			credit = ""
		}
		if have, lastCredit = append(have, j.Entry), j.Credit; s.report(r, t, label, string(r.State), credit) != nil {
			return errNoAnswer
		}
	}
	if f.list {
		s.say("the data folder is " + f.folder)
		return nil
	}
	s.say(fmt.Sprintf("%d of %d files are in %s", len(have), len(jobs), f.folder))
	if failures > 0 {
		s.say("the same command goes on from here")
	}
	return corpus.AddReferences(f.folder, have)
}

func (f *dataFlags) do(s *session, j dataJob, progress func(step string)) (dataState, error) {
	_, err := os.Stat(j.path(f.folder))
	switch {
	case f.list && err != nil:
		return missing, nil
	case f.list, j.isTrace && err == nil && !f.again:
		return present, nil
	}
	state, err := f.obtain(s.ctx, j.Entry, progress)
	if err != nil || !j.isTrace {
		return state, err
	}
	return recorded, recordTrace(s.ctx, j, f.folder, progress)
}
