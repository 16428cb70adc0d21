package corpus

import (
	"crypto/sha256"
	_ "embed" // for the manifest
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/internal/textio"
)

// RecordedSet is the set of the pivot traces that "blocklu data" records.
const RecordedSet = "recorded"

// Entry describes one public file.
type Entry struct {
	Set, File string
	URL       string
	// Bytes and SHA256 are those of the content without any compression, so they
	// hold however the file is packed.
	Bytes  int64
	SHA256 [sha256.Size]byte
	// Traced says that a pivot trace is recorded from this linear program.
	Traced bool
	// Status and Objective are the published answer, if there is one.
	Status, Objective, PublishedBy string
	Credit                         string
}

// Name returns the problem's name, such as "afiro".
func (e Entry) Name() string { return textio.Stem(e.File) }

// Path returns where the file is kept below a data folder.
func (e Entry) Path(folder string) string { return filepath.Join(folder, e.Set, e.File+".gz") }

//go:embed manifest.tsv
var manifest string

const manifestHeader = "set\tfile\turl\tbytes\tsha256\ttraced\tstatus\tobjective\tpublished_by\tcredit"

// Manifest returns the entries of all the public files.
func Manifest() ([]Entry, error) { return ReadManifest(strings.NewReader(manifest)) }

// plainName matches a set or a file that cannot lead out of the data folder.
var plainName = regexp.MustCompile(`^\w[\w.+-]*$`)

// ReadManifest reads entries in the form of manifest.tsv.
func ReadManifest(r io.Reader) (entries []Entry, err error) {
	in, seen := textio.NewScanner(r, format.Limits{LineLength: 1 << 16}), make(map[string]bool)
	if !in.Scan() {
		return nil, in.Truncated("the header")
	}
	if string(in.Line()) != manifestHeader {
		return nil, in.Errorf("not a manifest: the first line must be %q", manifestHeader)
	}
	for in.Scan() {
		cells := strings.Split(textio.String(in.Line()), "\t")
		if len(in.Line()) == 0 {
			continue
		} else if want := strings.Count(manifestHeader, "\t") + 1; len(cells) != want {
			return nil, in.Errorf("%d fields between tabs, in place of %d", len(cells), want)
		}
		e := Entry{Set: cells[0], File: cells[1], URL: cells[2], Traced: cells[5] == "yes", Status: cells[6], Objective: cells[7], PublishedBy: cells[8], Credit: cells[9]}
		e.Bytes, err = strconv.ParseInt(cells[3], 10, 48)
		sum, sumErr := hex.DecodeString(cells[4])
		switch key := e.Path(""); {
		case !plainName.MatchString(e.Set) || !plainName.MatchString(e.File) || e.Set == RecordedSet:
			return nil, in.Errorf("%q and %q cannot name a set and a file", e.Set, e.File)
		case err != nil || e.Bytes < 0 || sumErr != nil || len(sum) != sha256.Size:
			return nil, in.Errorf("%q and %q are not a size and a SHA-256 checksum", cells[3], cells[4])
		case seen[key]:
			return nil, in.Errorf("%s/%s is listed twice", e.Set, e.File)
		default:
			seen[key], e.SHA256 = true, [sha256.Size]byte(sum)
		}
		entries = append(entries, e)
	}
	return entries, in.Err()
}

// AddReferences adds the published answers of the entries to reference.tsv in the
// data folder, where tests and benchmarks look for them. Lines that are there stay.
func AddReferences(folder string, entries []Entry) error {
	path := filepath.Join(folder, "reference.tsv")
	old, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	text, added := strings.TrimRight(string(old), "\n")+"\n", ""
	if len(old) == 0 {
		text = "set\tname\tstatus\tobjective\tsource\n"
	}
	for _, e := range entries {
		if key := fmt.Sprintf("%s\t%s\t", e.Set, e.Name()); e.Status != "" && !strings.Contains(text+added, "\n"+key) {
			added += key + e.Status + "\t" + e.Objective + "\t" + e.PublishedBy + "\n"
		}
	}
	if added == "" {
		return nil
	}
	return textio.WriteFile(path, func(w io.Writer) error {
		_, err := io.WriteString(w, text+added)
		return err
	})
}
