package work

import "sync"

// FreeList lends workspaces to the goroutines that share a read-only object.
// Unlike a sync.Pool it never drops one, so a warm caller does not allocate. The
// zero value is empty.
type FreeList[T any] struct {
	mu   sync.Mutex
	free []*T
}

// Take returns a workspace that was put back, or else a new zero one.
func (l *FreeList[T]) Take() *T {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.free) == 0 {
		return new(T)
	}
	w := l.free[len(l.free)-1]
	l.free = l.free[:len(l.free)-1]
	return w
}

// Put gives a workspace back.
func (l *FreeList[T]) Put(w *T) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.free = append(l.free, w)
}
