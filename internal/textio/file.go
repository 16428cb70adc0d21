package textio

import (
	"bufio"
	"compress/gzip"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Stem returns the name of a file without its folder, its compression suffix
// and its extension: "afiro" for "netlib/afiro.mps.gz".
func Stem(path string) string {
	name := strings.TrimSuffix(strings.TrimSuffix(filepath.Base(path), ".gz"), ".bz2")
	if stem := strings.TrimSuffix(name, filepath.Ext(name)); stem != "" {
		return stem
	}
	return name
}

// WriteFile gives path what write produces, whole or not at all: a file that
// is there already is replaced only once the new one is complete. The writer is
// buffered, and compresses if path ends in ".gz". A device or a pipe, which
// cannot be replaced, is written directly.
func WriteFile(path string, write func(io.Writer) error) error {
	err := writeFile(path, write)
	if err == nil {
		return nil
	}
	if p, ok := err.(*fs.PathError); ok {
		err = p.Err // its path is that of the temporary file
	}
	return fmt.Errorf("writing %s: %w", path, err)
}

func writeFile(path string, write func(io.Writer) error) error {
	compress := strings.HasSuffix(path, ".gz")
	old, statErr := os.Stat(path)
	if statErr == nil && !old.Mode().IsRegular() {
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(writeBuffered(f, compress, write), f.Close())
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	temporary := filepath.Join(filepath.Dir(path), ".blocklu-"+rand.Text())
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(temporary)
	defer f.Close()
	if statErr == nil {
		if err := f.Chmod(old.Mode().Perm()); err != nil {
			return err
		}
	}
	if err := writeBuffered(f, compress, write); err != nil {
		return err
	}
	if err := errors.Join(f.Sync(), f.Close()); err != nil {
		return err
	}
	return os.Rename(temporary, path)
}

func writeBuffered(w io.Writer, compress bool, write func(io.Writer) error) error {
	if compress {
		z := gzip.NewWriter(w)
		if err := writeBuffered(z, false, write); err != nil {
			return err
		}
		return z.Close()
	}
	out := bufio.NewWriterSize(w, chunk)
	if err := write(out); err != nil {
		return err
	}
	return out.Flush()
}
