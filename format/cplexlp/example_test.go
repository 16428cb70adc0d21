package cplexlp_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/blocklu/blocklu/format/cplexlp"
	"github.com/blocklu/blocklu/model"
)

func ExampleRead() {
	const text = `Maximize
 3x + 2y
Subject To
 flour: x + y <= 4
Bounds
 x <= 3
End`
	f, err := cplexlp.Read(strings.NewReader(text), cplexlp.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f.Problem.ColumnNames, f.Problem.Cost, f.Problem.Upper)
	// Output: [x y] [3 2] [3 +Inf]
}

func ExampleWrite() {
	var b model.Builder
	x, y := b.Var("x", 1, model.AtLeast(0)), b.IntegerVar("y", -2, model.Between(0, 5))
	b.Row("demand", model.AtLeast(3), x.Times(1), y.Times(0.5))
	p, err := b.Problem()
	if err == nil {
		err = cplexlp.Write(os.Stdout, p, cplexlp.WriteOptions{})
	}
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// Minimize
	//  obj: x - 2 y
	// Subject To
	//  demand: x + 0.5 y >= 3
	// Bounds
	//  0 <= y <= 5
	// Generals
	//  y
	// End
}
