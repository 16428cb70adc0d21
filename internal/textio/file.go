package textio

import (
	"bufio"
	"cmp"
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
	name := withoutCompression(path)
	if stem := strings.TrimSuffix(name, filepath.Ext(name)); stem != "" {
		return stem
	}
	return name
}

// Extension returns the extension before any compression suffix, in lower case:
// ".mps" for "afiro.MPS.gz".
func Extension(path string) string { return strings.ToLower(filepath.Ext(withoutCompression(path))) }

func withoutCompression(path string) string {
	name := filepath.Base(path)
	for _, suffix := range []string{".gz", ".bz2", ".xz", ".zst"} {
		name = strings.TrimSuffix(name, suffix)
	}
	return name
}

// ReadFile applies a format's Read function to the file at path.
func ReadFile[Options, Content any](path string, opts Options, read func(io.Reader, Options) (*Content, error)) (*Content, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return read(f, opts)
}

// Target returns the absolute path, without links, of the file that WriteFile would
// give its content to. That file need not exist.
func Target(path string) string {
	const mostLinks = 40
	for range mostLinks {
		folder, name := filepath.Split(path)
		if resolved, err := filepath.EvalSymlinks(cmp.Or(folder, ".")); err == nil {
			path = filepath.Join(resolved, name)
		}
		link, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(link) {
			link = filepath.Dir(path) + string(filepath.Separator) + link // Join would cancel ".." across a link
		}
		path = link
	}
	if here, err := os.Getwd(); err == nil && !filepath.IsAbs(path) {
		if here, err = filepath.EvalSymlinks(here); err == nil {
			return filepath.Join(here, path)
		}
	}
	return path
}

// CheckWritable returns the error that WriteFile is bound to meet, if any, and also
// refuses a file that is marked read-only. It leaves no trace.
func CheckWritable(path string) error {
	if err := checkWritable(path); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, withoutPath(err))
	}
	return nil
}

func checkWritable(path string) error {
	info, err := os.Stat(path)
	switch {
	case err == nil && info.IsDir():
		return errors.New("it is a folder")
	case err == nil && info.Mode().Perm()&0o222 == 0:
		return errors.New("it is read-only")
	case err == nil && !info.Mode().IsRegular():
		return nil // opening a pipe would wait for its reader, and closing it would end the stream
	case err == nil:
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		f.Close()
	}
	target := Target(path)
	if folder, err := os.Stat(filepath.Dir(target)); err != nil || !folder.IsDir() || os.IsPathSeparator(path[len(path)-1]) {
		return fmt.Errorf("there is no folder %s", filepath.Dir(path))
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	f, err := createBeside(target)
	if err != nil {
		return err
	}
	return errors.Join(f.Close(), os.Remove(f.Name()))
}

func createBeside(path string) (*os.File, error) {
	return os.OpenFile(filepath.Join(filepath.Dir(path), ".blocklu-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// withoutPath drops the path from an error, since it is that of a temporary file.
func withoutPath(err error) error {
	if p, ok := err.(*fs.PathError); ok {
		return p.Err
	}
	return err
}

// WriteFile gives path what write produces, whole or not at all: a file that
// is there already is replaced only once the new one is complete. The writer is
// buffered, and compresses if path ends in ".gz". A device or a pipe, which
// cannot be replaced, is written directly.
func WriteFile(path string, write func(io.Writer) error) error {
	if err := writeFile(path, write); err != nil {
		return fmt.Errorf("writing %s: %w", path, withoutPath(err))
	}
	return nil
}

func writeFile(path string, write func(io.Writer) error) error {
	compress := strings.HasSuffix(path, ".gz")
	old, statErr := os.Stat(path)
	if statErr == nil && !old.Mode().IsRegular() {
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(WriteBuffered(f, compress, write), f.Close())
	}
	path = Target(path)
	f, err := createBeside(path)
	if err != nil {
		return err
	}
	defer os.Remove(f.Name())
	defer f.Close()
	if statErr == nil {
		if err := f.Chmod(old.Mode().Perm()); err != nil {
			return err
		}
	}
	if err := WriteBuffered(f, compress, write); err != nil {
		return err
	}
	if err := errors.Join(f.Sync(), f.Close()); err != nil {
		return err
	}
	return os.Rename(f.Name(), path)
}

// WriteBuffered gives w what write produces, compressed with gzip if asked.
func WriteBuffered(w io.Writer, compress bool, write func(io.Writer) error) error {
	if compress {
		z := gzip.NewWriter(w)
		if err := WriteBuffered(z, false, write); err != nil {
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
