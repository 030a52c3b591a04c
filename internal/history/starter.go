package history

import (
	"bytes"
	"embed"
	"io/fs"
	"path"

	"github.com/otsp/otsp/config"
)

//go:embed starter/*.hcl
var starter embed.FS

// starterDate is the start that the embedded calendar has.
const starterDate = "2027-03-01"

// Starter returns the files of a small invented hospital, by name. A start of zero keeps its own.
func Starter(start config.Date) (map[string][]byte, error) {
	paths, err := fs.Glob(starter, "starter/*.hcl")
	files := map[string][]byte{}
	for _, name := range paths {
		text, err := starter.ReadFile(name)
		if err != nil {
			return nil, err
		}
		if start != 0 {
			text = bytes.Replace(text, []byte(starterDate), []byte(start.String()), 1)
		}
		files[path.Base(name)] = text
	}
	return files, err
}
