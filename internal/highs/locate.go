package highs

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

const (
	// Version is that of the npm package highs which holds the module.
	Version    = "1.15.4"
	moduleHash = "f13134e3e335e7bad984ff12abeb41e86e0eeeb1752ae8a85322cc6839df8acd"
	modulePath = "build/highs.wasm"

	moduleVariable = "OTSP_HIGHS_WASM"
	cacheVariable  = "OTSP_CACHE_DIR"

	// maxFileSize is far above any file of the package, and keeps a wrong path from filling memory.
	maxFileSize  = 32 << 20
	fetchTimeout = 3 * time.Minute
)

// Module returns the verified WebAssembly module: the embedded one, the file that OTSP_HIGHS_WASM names,
// the cached one, or one fetched with npm, in which case it writes a line to notice.
func Module(ctx context.Context, notice io.Writer) ([]byte, error) {
	if embedded != nil {
		if !genuine(embedded) {
			return nil, errors.New("the solver embedded in this program is damaged; install otsp again")
		}
		return embedded, nil
	}
	if path := os.Getenv(moduleVariable); path != "" {
		module, err := readModule(path)
		if err != nil {
			return nil, fmt.Errorf("%s: %w; point it at %s of the npm package highs@%s, or unset it", moduleVariable, err, modulePath, Version)
		}
		return module, nil
	}
	cached := cachePath("highs-" + Version + ".wasm")
	if module, err := readModule(cached); err == nil {
		return module, nil
	}
	fmt.Fprintf(notice, "Fetching the HiGHS solver (npm package highs@%s); this is needed only once.\n", Version)
	module, err := Fetch(ctx, modulePath)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err == nil && !genuine(module) {
		err = errors.New("npm delivered a module with the wrong checksum")
	}
	if err != nil {
		return nil, missingError(err, cached)
	}
	store(cached, module)
	return module, nil
}

func missingError(cause error, cached string) error {
	if cached == "" {
		cached = "the folder that " + cacheVariable + " names, as highs-" + Version + ".wasm"
	}
	return fmt.Errorf(`the HiGHS solver is not on this machine and could not be fetched: %w
Any one of these provides it:
  - use a release archive of otsp, which has the solver built in;
  - set %s to the file %s of the npm package highs@%s;
  - copy that file to %s;
  - make "npm pack highs@%[4]s" work here, and run otsp again`, cause, moduleVariable, modulePath, Version, cached)
}

func genuine(module []byte) bool {
	sum := sha256.Sum256(module)
	return hex.EncodeToString(sum[:]) == moduleHash
}

func readModule(path string) ([]byte, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if info.Mode().IsRegular() && info.Size() <= maxFileSize {
		module, err := os.ReadFile(path)
		if err != nil || genuine(module) {
			return module, err
		}
	}
	return nil, fmt.Errorf("%s is not the module of HiGHS %s (its SHA-256 must be %s)", path, Version, moduleHash)
}

// cachePath returns a path in the user's cache, or "" if there is no cache.
func cachePath(name string) string {
	if dir := os.Getenv(cacheVariable); dir != "" {
		return filepath.Join(dir, name)
	}
	dir, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	return filepath.Join(dir, "otsp", name)
}

// store caches the module whole or not at all. A failure only means another fetch next time.
func store(path string, module []byte) {
	if path == "" || os.MkdirAll(filepath.Dir(path), 0o700) != nil {
		return
	}
	file, err := os.CreateTemp(filepath.Dir(path), "fetch-*")
	if err != nil {
		return
	}
	defer os.Remove(file.Name())
	_, err = file.Write(module)
	if errors.Join(err, file.Close()) == nil {
		_ = os.Rename(file.Name(), path)
	}
}

// Fetch returns one file of the pinned npm package. npm knows the user's registry and proxy.
func Fetch(ctx context.Context, name string) ([]byte, error) {
	dir, err := os.MkdirTemp("", "otsp-highs-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	ctx, cancel := context.WithTimeout(ctx, fetchTimeout)
	defer cancel()
	var stderr bytes.Buffer
	npm := exec.CommandContext(ctx, "npm", "pack", "--ignore-scripts", "--loglevel=error", "highs@"+Version)
	npm.Dir, npm.Stderr, npm.WaitDelay = dir, &stderr, 200*time.Millisecond
	switch err := npm.Run(); {
	case errors.Is(err, exec.ErrNotFound):
		return nil, errors.New("npm is not on the PATH")
	case ctx.Err() != nil:
		return nil, errors.New("npm did not answer in time")
	case err != nil:
		said, _, _ := strings.Cut(strings.TrimSpace(stderr.String()), "\n")
		return nil, fmt.Errorf("npm failed (%w): %s", err, said)
	}
	content, err := unpack(filepath.Join(dir, "highs-"+Version+".tgz"), "package/"+name)
	if err != nil {
		return nil, fmt.Errorf("npm delivered no usable %s: %w", name, err)
	}
	return content, nil
}

func unpack(archive, name string) ([]byte, error) {
	file, err := os.Open(archive)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	unzipped, err := gzip.NewReader(file)
	if err != nil {
		return nil, err
	}
	for entries := tar.NewReader(unzipped); ; {
		header, err := entries.Next()
		if err != nil {
			return nil, err
		}
		if header.Name == name {
			return io.ReadAll(io.LimitReader(entries, maxFileSize))
		}
	}
}
