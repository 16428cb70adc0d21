// Reading times the MPS reader beside those of Clp and HiGHS, and prints the page
// docs/benchmarks/reading.md:
//
//	go run -tags peers ./bench/reading [FILE...]
//
// Each file is unpacked first. Every reading then gets a process of its own, as
// it does when a solver's command is run.
package main

import (
	"bufio"
	"flag"
	"fmt"
	"io"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/blocklu/blocklu/bench/internal/page"
	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/format/mps"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/internal/tool/corpus"
)

// reader reads a file and returns its number of columns, or -1.
type reader func(path string) (columns int)

// peers holds those that the build tags link.
var peers = map[string]reader{}

const ours = "blocklu"

func readOurs(path string) int {
	f, err := mps.ReadFile(path, mps.ReadOptions{})
	if err != nil {
		log.Print(err)
		return -1
	}
	return len(f.Problem.Cost)
}

var defaultFiles = []string{"data:netlib/25fv47", "data:netlib/fit2d", "data:large/cre-b", "data:large/rail507", "data:large/pds-40", "data:large/ken-18", "data:large/dbic1"}

func main() {
	rounds := flag.Int("rounds", 5, "report the best of `n` rounds")
	child := flag.String("child", "", "read one file with this `reader`, and print the cost")
	flag.Parse()
	if *child != "" {
		runChild(*child, flag.Arg(0))
		return
	}
	files := flag.Args()
	if len(files) == 0 {
		files = defaultFiles
	}
	files, err := corpus.Expand(files...)
	if err == nil {
		err = report(files, max(1, *rounds))
	}
	if err != nil {
		log.Fatal(err)
	}
}

// cost is what one reading took.
type cost struct {
	seconds, bytes float64 // bytes is the rise of the peak resident memory; 0 if unknown
	columns        int
}

func runChild(name, path string) {
	read := readOurs
	if name != ours {
		read = peers[name]
	}
	before, start := peakMemory(), time.Now()
	columns := read(path)
	fmt.Println(time.Since(start).Seconds(), peakMemory()-before, columns)
}

// peakMemory returns the most bytes that were resident, or 0 outside Linux.
func peakMemory() float64 {
	status, _ := os.ReadFile("/proc/self/status")
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kilobytes float64
	fmt.Sscan(rest, &kilobytes)
	return 1024 * kilobytes
}

// measure lets the readers take turns, and returns the fastest round of each.
func measure(names []string, path string, rounds int) ([]cost, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	best := make([]cost, len(names))
	for round := range rounds {
		for k, name := range names {
			child := exec.Command(self, "-child", name, path)
			child.Env, child.Stderr = append(os.Environ(), "GOMAXPROCS=1", "OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1"), os.Stderr
			out, err := child.Output()
			var c cost
			if err == nil {
				_, err = fmt.Sscan(string(out), &c.seconds, &c.bytes, &c.columns)
			}
			if round == 0 || c.seconds < best[k].seconds {
				best[k] = c
			}
			if err != nil || c.columns < 0 || c.columns != best[0].columns {
				return nil, fmt.Errorf("%s read %d columns and %s %d (error: %v)", name, c.columns, ours, best[0].columns, err)
			}
		}
	}
	return best, nil
}

// unpack copies a file without its compression, and returns the new size.
func unpack(from, to string) (size int, err error) {
	f, err := os.Open(from)
	if err != nil {
		return 0, err
	}
	defer f.Close()
	err = textio.WriteFile(to, func(w io.Writer) error {
		in, out := textio.NewScanner(f, format.Limits{}), bufio.NewWriter(w)
		for ; in.Scan(); size += len(in.Line()) + 1 {
			out.Write(in.Line())
			out.WriteByte('\n')
		}
		if in.Err() != nil {
			return in.Err()
		}
		return out.Flush()
	})
	return size, err
}

const method = `Each reader takes an uncompressed file from the page cache, in a new process and on one thread, which for blocklu includes the garbage
collector. The readers take turns, and the best of %d rounds counts. The speed-up is over the fastest peer on that file. Memory is the
rise of the peak resident size while blocklu reads, as a multiple of the file's size.`

func report(files []string, rounds int) error {
	folder, err := os.MkdirTemp("", "reading")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	names, plain := append([]string{ours}, slices.Sorted(maps.Keys(peers))...), filepath.Join(folder, "problem.mps")
	out := page.New("Reading MPS files", "go run -tags peers ./bench/reading > docs/benchmarks/reading.md")
	out.Text(method, rounds)
	titles := []string{"File", "MB"}
	for _, name := range names {
		titles = append(titles, name+", ms")
	}
	out.Table(1, append(titles, "Speed-up", "Memory")...)
	for _, path := range files {
		size, err := unpack(path, plain)
		if err != nil {
			return err
		}
		costs, err := measure(names, plain, rounds)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		cells, fastest := []string{textio.Stem(path), fmt.Sprintf("%.1f", float64(size)/1e6)}, 0.0
		for k, c := range costs {
			if cells = append(cells, fmt.Sprintf("%.1f", 1e3*c.seconds)); k == 1 || k > 1 && c.seconds < fastest {
				fastest = c.seconds
			}
		}
		out.Row(append(cells, page.Figure(fastest/costs[0].seconds), page.Figure(costs[0].bytes/float64(size)))...)
	}
	_, err = fmt.Print(out.String())
	return err
}
