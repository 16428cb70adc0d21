package kernels

import "fmt"

// lengthError is a panic value. Formatting it late keeps checkLength inlinable.
type lengthError struct{ have, want int }

func (e lengthError) Error() string {
	return fmt.Sprintf("kernels: length %d, want %d", e.have, e.want)
}

func checkLength(have, want int) {
	if have != want {
		panic(lengthError{have, want})
	}
}

type shapeError struct{ rows, cols, stride, length int }

func (e shapeError) Error() string {
	return fmt.Sprintf("kernels: invalid %d×%d matrix with stride %d and %d values", e.rows, e.cols, e.stride, e.length)
}

// check panics unless every entry of a lies inside a.Data. Rows, Cols and
// Stride are held to 31 bits so that the product cannot overflow.
func (a *Matrix) check() {
	if uint(a.Rows|a.Cols|a.Stride)>>31 != 0 || a.Stride < a.Rows ||
		a.Rows > 0 && int64(a.Cols-1)*int64(a.Stride)+int64(a.Rows) > int64(len(a.Data)) {
		panic(shapeError{a.Rows, a.Cols, a.Stride, len(a.Data)})
	}
}
