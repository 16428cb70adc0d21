package matrixmarket_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/blocklu/blocklu/format/matrixmarket"
)

func Example() {
	const text = `%%MatrixMarket matrix coordinate real symmetric
2 2 2
1 1 4
2 1 -1.5
`
	f, err := matrixmarket.Read(strings.NewReader(text), matrixmarket.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f.Matrix.At(0, 1))

	if err := matrixmarket.Write(os.Stdout, &matrixmarket.File{Matrix: f.Matrix}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// -1.5
	// %%MatrixMarket matrix coordinate real general
	// 2 2 3
	// 1 1 4
	// 2 1 -1.5
	// 1 2 -1.5
}
