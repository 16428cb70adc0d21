package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"
	"unsafe"

	"github.com/blocklu/blocklu/format/matrixmarket"
	"github.com/blocklu/blocklu/internal/testkit/families"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/internal/tool/residual"
	"github.com/blocklu/blocklu/internal/work/memory"
	"github.com/blocklu/blocklu/sparse"
)

// manySides is the number of right-hand sides that are solved at once.
const manySides = 32

// wrongAnswer is the backward error above which a library's times do not count.
const wrongAnswer = 1e-9

// trial is what one library did with one matrix, in a process of its own. Times are in
// seconds, and are zero if it failed.
type trial struct {
	Order, Fill                   int
	Method                        string
	Factor, Refactor, Solve, Many float64
	Bytes                         float64 // the rise of the peak resident memory during Factor
	BackwardError                 float64
}

// load returns the matrix of a file, or of a name such as "circuit:1000".
func load(problem string) (*sparse.Matrix, error) {
	name, size, _ := strings.Cut(problem, ":")
	if family, ok := families.Find(name); ok {
		order, err := strconv.ParseFloat(size, 64)
		if err != nil || !(order >= 2 && order <= 1e8) {
			return nil, fmt.Errorf("%s: want an order from 2 to 1e8 after the colon", problem)
		}
		return family.Matrix(int(order)), nil
	}
	f, err := matrixmarket.ReadFile(problem, matrixmarket.ReadOptions{})
	if err != nil {
		return nil, err
	}
	return f.Matrix, nil
}

// send writes a matrix as it lies in memory, so that a new process can read it and still be new.
func send(path string, a *sparse.Matrix) error {
	rows, cols := a.Dims()
	start, index, value := a.Compressed()
	return textio.WriteFile(path, func(w io.Writer) error {
		_, err := w.Write(slices.Concat(bytesOf([]int{rows, cols, len(index)}), bytesOf(start), bytesOf(index), bytesOf(value)))
		return err
	})
}

func receive(path string) (a *sparse.Matrix, arrays [][]byte, err error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer f.Close()
	shape := make([]int, 3)
	if _, err := io.ReadFull(f, bytesOf(shape)); err != nil {
		return nil, nil, err
	}
	start, index, value := make([]int32, shape[1]+1), make([]int32, shape[2]), make([]float64, shape[2])
	arrays = [][]byte{bytesOf(start), bytesOf(index), bytesOf(value)}
	for _, array := range arrays {
		if _, err := io.ReadFull(f, array); err != nil {
			return nil, nil, err
		}
	}
	a, err = sparse.FromColumns(shape[0], shape[1], start, index, value)
	return a, arrays, err
}

// bytesOf is safe since the elements hold no pointers. encoding/binary would leave garbage.
func bytesOf[T int | int32 | float64](s []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), memory.For[T](len(s)))
}

// runTrial measures one library on a matrix that send wrote, and prints the trial. Each factorization is timed with
// its first solve, so that no library gains by putting work off until then.
func runTrial(name, path string) error {
	k := slices.IndexFunc(libraries, func(l library) bool { return l.name == name })
	if k < 0 {
		return fmt.Errorf("this build has no library %q", name)
	}
	a, arrays, err := receive(path)
	if err != nil {
		return err
	}
	defer runtime.KeepAlive(arrays) // so that the heap has no garbage, whose pages would come free
	var t trial
	if rows, cols := a.Dims(); rows == cols && rows >= max(*smallest, 1) {
		t = measure(libraries[k].open(a), a, k < firstPeer)
	}
	return json.NewEncoder(os.Stdout).Encode(t)
}

func measure(e engine, a *sparse.Matrix, ours bool) (t trial) {
	b := residual.Consistent(a)
	x := slices.Clone(b)
	t.Order = len(b)
	before := residentBytes("VmRSS")
	start := time.Now()
	if !e.factorize() {
		return t
	}
	e.solve(x, b, 1)
	seconds := time.Since(start).Seconds()
	t.Bytes = residentBytes("VmHWM") - before
	backwardError := residual.BackwardError(a, x, b)
	if !(backwardError <= wrongAnswer) {
		return t
	}
	t.Factor, t.BackwardError = seconds, backwardError
	if t.Fill, t.Method = e.describe(); *coldOnly || ours && t.Fill > mostRepeated {
		return t
	}
	t.Refactor = best(func(times int) {
		for range times {
			e.refactorize()
			e.solve(x, b, 1)
		}
	})
	const settling = 20 // solves, after which every library is in its steady state
	e.solve(x, b, settling)
	t.Solve = best(func(times int) { e.solve(x, b, times) })
	sides, rng := make([]float64, manySides*len(b)), rand.New(rand.NewPCG(1, 1))
	for side := range slices.Chunk(sides, len(b)) {
		for i := range x {
			x[i] = rng.NormFloat64()
		}
		a.MulVecTo(side, false, x)
	}
	t.Many = best(repeat(e.prepareMany(sides)))
	return t
}

// best returns the least seconds for one repetition of a task. A slow task runs twice, or once.
func best(task func(times int)) float64 {
	const patience = 15 * time.Millisecond
	least, times, began := math.Inf(1), 1, time.Now()
	for round := 0; round < 2 || time.Since(began) < patience; round++ {
		start := time.Now()
		task(times)
		least = min(least, time.Since(start).Seconds()/float64(times))
		if times = 1 + int(batch.Seconds()/max(least, 1e-7)); least > 0.5 {
			break
		}
	}
	return least
}

// residentBytes returns a figure of Linux for this process, or elsewhere zero.
func residentBytes(field string) (bytes float64) {
	status, _ := os.ReadFile("/proc/self/status")
	if _, rest, ok := strings.Cut(string(status), field+":"); ok {
		bytes, _ = strconv.ParseFloat(strings.Fields(rest)[0], 64)
	}
	return 1024 * bytes
}
