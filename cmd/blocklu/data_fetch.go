package main

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/internal/tool/corpus"
)

// stallLimit is how long a download may go without a byte. Tests shorten it.
var stallLimit = time.Minute

// errRefused marks content that is not what the manifest describes.
var errRefused = errors.New("the file is refused")

// obtain makes sure that the data folder has a file, with the right content.
func (f *dataFlags) obtain(ctx context.Context, e corpus.Entry, progress func(string)) (dataState, error) {
	target := e.Path(f.folder)
	if progress("checking"); copyVerified(ctx, io.Discard, target, e) == nil {
		return present, nil
	}
	if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
		return missing, err
	}
	install := func(source string) error {
		return textio.WriteFile(target, func(w io.Writer) error { return copyVerified(ctx, w, source, e) })
	}
	if f.from != "" {
		return copied, install(e.Path(f.from))
	}
	address, err := url.Parse(e.URL)
	if err != nil {
		return missing, err
	}
	if f.mirror != nil {
		address = f.mirror.JoinPath(address.Path)
	}
	part := filepath.Join(filepath.Dir(target), "."+e.File+".part")
	for {
		_, notResumed := os.Stat(part)
		if err = download(ctx, address.String(), part, e.Bytes, progress); err == nil {
			err = install(part)
		}
		if err == nil || errors.Is(err, errRefused) {
			os.Remove(part)
		}
		// What an earlier run left may be at fault, so that case gets a fresh start.
		if _, gone := os.Stat(part); notResumed != nil || gone == nil || !errors.Is(err, errRefused) {
			return fetched, err
		}
	}
}

// copyVerified unpacks a file into w, and fails unless it has the entry's checksum.
func copyVerified(ctx context.Context, w io.Writer, path string, e corpus.Entry) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	content, err := unpack(interruptible{ctx: ctx, r: file}, mainMember, e.Bytes+1<<20)
	hash := sha256.New()
	if err == nil {
		_, err = io.Copy(io.MultiWriter(w, hash), io.LimitReader(content, e.Bytes+1))
	}
	switch sum := [sha256.Size]byte(hash.Sum(nil)); {
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.As(err, new(*os.PathError)):
		return err
	case err != nil:
		return fmt.Errorf("%w: %w", errRefused, err)
	case sum != e.SHA256:
		return fmt.Errorf("%w: its SHA-256 checksum is %x, and the manifest says %x", errRefused, sum, e.SHA256)
	}
	return nil
}

// download completes the file part, whose content unpacks to size bytes.
func download(ctx context.Context, address, part string, size int64, progress func(string)) error {
	var have int64
	if info, err := os.Stat(part); err == nil {
		have = info.Size()
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(stallLimit, func() { cancel(fmt.Errorf("nothing has arrived for %v", stallLimit)) })
	defer watchdog.Stop()
	response, err := requestFrom(ctx, address, have)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	mode := os.O_APPEND
	switch code := response.StatusCode; {
	case code == http.StatusRequestedRangeNotSatisfiable && have > 0:
		return nil // there is no more, and the checksum will tell whether that is all
	case code == http.StatusPartialContent && strings.HasPrefix(response.Header.Get("Content-Range"), fmt.Sprintf("bytes %d-", have)):
	case code == http.StatusPartialContent:
		return fmt.Errorf("%w: %s sent another part than was asked for", errRefused, address)
	case code == http.StatusOK:
		mode, have = os.O_TRUNC, 0
	default:
		return fmt.Errorf("%s: %s", address, response.Status)
	}
	file, err := os.OpenFile(part, os.O_WRONLY|os.O_CREATE|mode, 0o666)
	if err != nil {
		return err
	}
	total := ""
	if response.ContentLength > 0 {
		total = fmt.Sprintf(" of %.1f", float64(have+response.ContentLength)/1e6)
	}
	most := size + size/8 + 1<<20 // no packing adds more
	for err == nil {
		var n int64
		watchdog.Reset(stallLimit)
		progress(fmt.Sprintf("%.1f%s MB", float64(have)/1e6, total))
		const piece = 4 << 10
		if n, err = io.CopyN(file, response.Body, piece); have+n > most {
			err = fmt.Errorf("%w: it is larger than the %d bytes that the manifest says", errRefused, size)
		}
		have += n
	}
	if err == io.EOF {
		return file.Close()
	}
	file.Close()
	return fmt.Errorf("after %d bytes of %s: %w", have, address, err)
}

func requestFrom(ctx context.Context, address string, offset int64) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Accept-Encoding", "identity") // a range must count the bytes that we store
	if offset > 0 {
		request.Header.Set("Range", fmt.Sprintf("bytes=%d-", offset))
	}
	return http.DefaultClient.Do(request)
}
