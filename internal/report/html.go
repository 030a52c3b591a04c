package report

import (
	"embed"
	"html/template"
	"io"
	"sync"
)

//go:embed web
var webFiles embed.FS

// htmlPage is a self-contained page. Its template, a file of the folder web, defines "title", "head" and
// "body", which frame.html puts together.
type htmlPage struct {
	parse func() (*template.Template, error)
}

// newHTMLPage parses nothing until the page is first written, so that other commands start fast.
func newHTMLPage(file string, funcs template.FuncMap) htmlPage {
	return htmlPage{sync.OnceValues(func() (*template.Template, error) {
		assets := template.FuncMap{"stylesheet": webAsset[template.CSS], "script": webAsset[template.JS]}
		return template.New("frame.html").Funcs(assets).Funcs(funcs).ParseFS(webFiles, "web/frame.html", "web/"+file)
	})}
}

func (p htmlPage) write(w io.Writer, data any) error {
	t, err := p.parse()
	if err != nil {
		return err
	}
	return t.Execute(w, data)
}

// webAsset returns one of our own files for inlining. Users' text never passes through it.
func webAsset[T template.CSS | template.JS](name string) (T, error) {
	text, err := webFiles.ReadFile("web/" + name)
	return T(text), err
}
