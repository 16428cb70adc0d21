package work

// The layouts of packages trisolve and yblock name entry i of a vector by its
// offset 2·(i+Margin). Multiplied by 4 or by 8, which an address can do for free,
// that locates the entry in a buffer of width 1 or 2.

// MaxLen is the length of the longest vector whose offsets fit an int32.
const MaxLen = 1<<30 - 4*Margin

// Offset returns the offset of entry i.
func Offset(i int32) int32 { return 2 * (i + Margin) }

// EntryAt is the inverse of Offset.
func EntryAt(offset int32) int { return int(offset>>1) - Margin }

// CallEntries bounds the entries that one assembly call handles, because the
// scheduler cannot preempt it.
const CallEntries = 1 << 16

// CheckCount panics before the index of one of n stored items could wrap.
func CheckCount(n int) {
	if n > MaxLen {
		panic("blocklu: the stored updates exceed 32-bit offsets")
	}
}
