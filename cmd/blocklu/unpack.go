package main

import (
	"archive/tar"
	"bufio"
	"bytes"
	"compress/bzip2"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/internal/textio"
)

const (
	// headSize is how much of an input can be looked at without consuming it.
	headSize = 64 << 10
	// maxWindow bounds the memory that the header of an xz or zstd file can claim.
	// The highest levels of both programs take 128 MiB or less.
	maxWindow = 512 << 20
)

// unpack strips compression, and takes one file out of a tar archive. The library's
// readers know only gzip and bzip2, and the gzip used here is faster than theirs.
func unpack(r io.Reader, want member, limit int64) (*bufio.Reader, error) {
	for layers, isMember := 0, false; ; {
		in := bufio.NewReaderSize(&stickyReader{r: r}, headSize)
		head, err := in.Peek(512)
		if err != nil && err != io.EOF {
			return nil, err
		}
		switch kind := textio.Compression(head); {
		case textio.IsTar(head) && !isMember:
			isMember = true
			r, err = want.find(&io.LimitedReader{R: in, N: limit})
		case kind == "" || kind == textio.Zip || kind == textio.Compress:
			return in, nil // the reader explains those two
		case layers == textio.MaxLayers:
			return nil, fmt.Errorf("the file is compressed more than %d times over", layers)
		default:
			layers++
			if r, err = decompress(in, kind, head); err != nil {
				err = damaged(kind, err)
			}
			r = checkedReader{r, kind}
		}
		if err != nil {
			return nil, err
		}
	}
}

// stickyReader repeats its first error. Looking ahead consumes an error, and a
// terminal would otherwise be asked for a second end of file.
type stickyReader struct {
	r   io.Reader
	err error
}

func (s *stickyReader) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.r.Read(p)
	}
	return n, s.err
}

func decompress(r io.Reader, kind string, head []byte) (io.Reader, error) {
	switch kind {
	case textio.Gzip:
		return gzip.NewReader(r)
	case textio.Bzip2:
		return bzip2.NewReader(r), nil
	case textio.Zstd: // without concurrency it starts no goroutine, and needs no Close
		return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	}
	if size := xzWindow(head); size > maxWindow {
		return nil, fmt.Errorf("it asks for a dictionary of %d MiB", size>>20)
	}
	return xz.NewReader(r)
}

// xzWindow returns the size of the dictionary of the first block, which package xz
// allocates without a limit, or 0 if the block does not start with that filter.
func xzWindow(head []byte) int64 {
	const flagsAt, hasPackedSize, hasPlainSize, lzma2 = 13, 0x40, 0x80, 0x21
	if len(head) <= flagsAt {
		return 0
	}
	rest := head[flagsAt+1:]
	for _, bit := range []byte{hasPackedSize, hasPlainSize} {
		if _, n := binary.Uvarint(rest); head[flagsAt]&bit != 0 && n > 0 {
			rest = rest[n:]
		}
	}
	if len(rest) < 3 || rest[0] != lzma2 {
		return 0
	}
	code := int64(rest[2] & 0x3f)
	return (2 + code%2) << (code/2 + 11)
}

// checkedReader puts the errors of a decompressor into words.
type checkedReader struct {
	r    io.Reader
	kind string
}

func (c checkedReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	if err != nil && err != io.EOF {
		err = damaged(c.kind, err)
	}
	return n, err
}

func damaged(kind string, err error) error {
	switch {
	case errors.Is(err, context.Canceled), errors.As(err, new(*fs.PathError)):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF), err == io.EOF:
		return fmt.Errorf("the %s file is truncated", kind)
	}
	return fmt.Errorf("the %s file is damaged, or beyond this reader: %v", kind, err)
}

// member says which file of an archive is wanted. In the SuiteSparse Matrix
// Collection, NAME/NAME.mtx is the matrix, and NAME/NAME_b.mtx its right-hand side.
type member string

const (
	mainMember member = ""
	rhsMember  member = "_b"
)

// find returns the wanted file of an archive, or else its only file.
func (m member) find(r *io.LimitedReader) (io.Reader, error) {
	const mostHeld = 256 << 20 // of a file that may turn out to be the only one
	var names []string
	var first bytes.Buffer
	isWhole := false
	for archive := tar.NewReader(r); ; {
		header, err := archive.Next()
		switch {
		case err != nil && r.N <= 0:
			return nil, fmt.Errorf("%w: the archive is too large (Limits.Bytes)", format.ErrLimit)
		case err == io.EOF && len(names) == 1 && isWhole:
			return io.MultiReader(&first, drained{r}), nil
		case err == io.EOF:
			return nil, fmt.Errorf("the archive has no file NAME/NAME%s.mtx, as in the SuiteSparse collection, but %q: unpack the one that you want", m, names)
		case err != nil:
			return nil, fmt.Errorf("reading the tar archive: %w", err)
		}
		folder, name := path.Split(header.Name)
		if header.Typeflag != tar.TypeReg || strings.HasPrefix(name, ".") {
			continue
		}
		stem := textio.Stem(name)
		if stem == path.Base(folder)+string(m) && path.Ext(name) != ".txt" {
			return io.MultiReader(archive, drained{r}), nil
		}
		if len(names) == 0 && header.Size <= mostHeld && stem != path.Base(folder) {
			_, err = first.ReadFrom(archive)
			isWhole = err == nil
		}
		if len(names) < 10 {
			names = append(names, header.Name)
		}
	}
}

// drained yields nothing, but reads an archive to its end, where the checksum is.
type drained struct{ r io.Reader }

func (d drained) Read([]byte) (int, error) {
	if _, err := io.Copy(io.Discard, d.r); err != nil {
		return 0, err
	}
	return 0, io.EOF
}
