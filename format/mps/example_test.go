package mps_test

import (
	"fmt"
	"log"
	"math"
	"os"
	"strings"

	"github.com/blocklu/blocklu/format/mps"
	"github.com/blocklu/blocklu/model"
)

func ExampleRead() {
	const text = `ROWS
 N cost
 L limit
COLUMNS
 x cost 2 limit 1
RHS
 limit 4
BOUNDS
 UP x -2
ENDATA`
	f, err := mps.Read(strings.NewReader(text), mps.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f.Problem.Bounds(0))
	fmt.Println(f.Warnings[0])
	// Output:
	// -Inf -2
	// line 9: column "x" has a negative upper bound and no lower one, which is taken as -infinity
}

func ExampleWrite() {
	p := &model.Problem{Name: "tiny", Cost: []float64{1.5}, Lower: []float64{2}, Upper: []float64{math.Inf(1)}}
	if err := mps.Write(os.Stdout, p, mps.WriteOptions{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// NAME          tiny
	// ROWS
	//  N  OBJ
	// COLUMNS
	//     C0        OBJ                1.5
	// RHS
	// BOUNDS
	//  LO BND       C0                   2
	// ENDATA
}
