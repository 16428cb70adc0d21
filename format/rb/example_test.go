package rb_test

import (
	"fmt"
	"log"

	"github.com/blocklu/blocklu/format/rb"
)

func ExampleReadFile() {
	f, err := rb.ReadFile("testdata/small.rua", rb.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	rows, cols := f.Matrix.Dims()
	fmt.Printf("%s (%s): %d×%d, %d nonzeros\n", f.Title, f.Key, rows, cols, f.Matrix.Nonzeros())
	// Output: A small unsymmetric matrix (SMALL): 3×4, 6 nonzeros
}
