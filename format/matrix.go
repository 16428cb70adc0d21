package format

// Symmetry says which entries of a matrix a file stores. The matrix in memory
// always has all of them.
type Symmetry uint8

const (
	// General files store every entry.
	General Symmetry = iota
	// Symmetric files store one triangle of A = Aᵀ.
	Symmetric
	// Skew files store one triangle of A = −Aᵀ, without the diagonal.
	Skew
)

// Field says what kind of values a matrix file stores.
type Field uint8

const (
	// Real files store any finite values.
	Real Field = iota
	// Integer files store whole numbers.
	Integer
	// Pattern files store none. Every entry is read as 1.
	Pattern
)
