// Package expr parses HCL and evaluates its expressions within the language's limits, with errors that
// have codes and speak to people who are not programmers.
package expr

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/rivo/uniseg"

	"github.com/otsp/otsp/schema"
)

// maxSyntaxErrors bounds the errors of one file, which may not be HCL at all.
const maxSyntaxErrors = 50

// Parse reads UTF-8 text as HCL. It reports at most one error for each top-level block, and the file, which
// is never nil, then has an empty body.
func Parse(text []byte, filename string) (*hcl.File, hcl.Diagnostics) {
	return new(Parser).Parse(text, filename)
}

// Parser reads, one after another, files that share the limit on terms.
type Parser struct{ terms int }

// Parse is like the function Parse, and counts the files that it has read before.
func (p *Parser) Parse(text []byte, filename string) (*hcl.File, hcl.Diagnostics) {
	whole := newScanner(text)
	whole.terms = p.terms
	whole.run()
	if d := tooLarge(piece{text, filename, hcl.InitialPos}, whole); d != nil {
		return &hcl.File{Body: &hclsyntax.Body{}, Bytes: text}, hcl.Diagnostics{d}
	}
	p.terms = whole.terms
	cuts := whole.headers
	if whole.fault == nil {
		cuts = whole.outerHeaders
		if body, diags := parsePieces(text, filename, whole.batches, false); diags == nil {
			return &hcl.File{Body: body, Bytes: text}, nil
		}
		cuts = append(cuts, whole.batches...)
		slices.Sort(cuts)
	}
	body, diags := parsePieces(text, filename, cuts, true)
	if diags == nil && whole.fault != nil {
		diags = hcl.Diagnostics{piece{text, filename, hcl.InitialPos}.report(whole.fault)}
	}
	if diags != nil {
		body = &hclsyntax.Body{SrcRange: body.SrcRange, EndRange: body.EndRange}
	}
	return &hcl.File{Body: body, Bytes: text}, diags
}

// tooLarge refuses, before it is parsed, a file with too many blocks of one type or too many terms.
func tooLarge(file piece, s *scanner) *hcl.Diagnostic {
	counts := map[*schema.Block]int{}
	for _, at := range s.outerHeaders {
		word, _, _ := bytes.Cut(file.text[at:], []byte{' '})
		spec := schema.Root().Block(string(word))
		if counts[spec]++; s.fault == nil && spec != nil && spec.Max > 0 && counts[spec] > spec.Max {
			return TooManyBlocks(spec, hcl.Range{Filename: file.filename, Start: file.position(at), End: file.position(at + len(word))})
		}
	}
	switch {
	case s.terms <= schema.MaxTerms:
		return nil
	case s.fault != nil:
		return file.report(s.fault)
	}
	return file.report(&fault{s.lastTerm, s.lastTerm + 1, schema.LimitExceeded, "Configuration too large", fmt.Sprintf(
		"The limit is %s names, values and operators in all files, with each { and each attribute as %d, and it is passed here. Remove what is not needed.",
		Thousands(schema.MaxTerms), schema.HeavyTerm)})
}

// TooManyBlocks reports a block that is past the limit of its type.
func TooManyBlocks(spec *schema.Block, at hcl.Range) *hcl.Diagnostic {
	return schema.LimitExceeded.Error(at, "Too many "+spec.Plural,
		fmt.Sprintf("The limit is %s %s, and this one is past it. Merge some, or plan the hospital in parts.", Thousands(spec.Max), spec.Plural))
}

// parsePieces parses the text between cuts, each of which starts a line, and joins the results.
func parsePieces(text []byte, filename string, cuts []int, rescan bool) (*hclsyntax.Body, hcl.Diagnostics) {
	joined := &hclsyntax.Body{Attributes: hclsyntax.Attributes{}}
	var diags hcl.Diagnostics
	start := hcl.InitialPos
	for i := 0; i <= len(cuts) && len(diags) < maxSyntaxErrors; i++ {
		end := len(text)
		if i < len(cuts) {
			end = cuts[i]
		}
		p := piece{text[start.Byte:end], filename, start}
		start = p.position(len(p.text))
		if rescan {
			if f := scan(p.text).fault; f != nil {
				diags = append(diags, p.report(f))
				continue
			}
		}
		file, problems := hclsyntax.ParseConfig(p.text, filename, p.start)
		if problems.HasErrors() {
			diags = append(diags, p.reword(problems))
			continue
		}
		body := file.Body.(*hclsyntax.Body)
		joined.Blocks = append(joined.Blocks, body.Blocks...)
		for _, attribute := range Attributes(body) {
			if first := joined.Attributes[attribute.Name]; first != nil {
				diags = append(diags, Duplicate("attribute", attribute.Name, first.NameRange, attribute.NameRange))
			}
			joined.Attributes[attribute.Name] = attribute
		}
	}
	joined.SrcRange = hcl.Range{Filename: filename, Start: hcl.InitialPos, End: start}
	joined.EndRange = hcl.Range{Filename: filename, Start: start, End: start}
	return joined, diags
}

// ParseExpression reads one expression, such as the value of a --var.
func ParseExpression(text []byte, filename string) (hclsyntax.Expression, hcl.Diagnostics) {
	p := piece{text, filename, hcl.InitialPos}
	// Line ends do not end an expression that stands alone.
	s := newScanner(text)
	s.stack[0].loop = true
	if s.run(); s.fault != nil {
		return nil, hcl.Diagnostics{p.report(s.fault)}
	}
	e, diags := hclsyntax.ParseExpression(text, filename, hcl.InitialPos)
	if diags.HasErrors() {
		return nil, hcl.Diagnostics{p.reword(diags)}
	}
	return e, nil
}

// Attributes lists a body's attributes in the order in which they are written.
func Attributes(body *hclsyntax.Body) []*hclsyntax.Attribute {
	list := make([]*hclsyntax.Attribute, 0, len(body.Attributes))
	for _, attribute := range body.Attributes {
		list = append(list, attribute)
	}
	slices.SortFunc(list, func(a, b *hclsyntax.Attribute) int { return cmp.Compare(a.SrcRange.Start.Byte, b.SrcRange.Start.Byte) })
	return list
}

// Duplicate reports the second of two declarations, and names the first.
func Duplicate(kind, name string, first, second hcl.Range) *hcl.Diagnostic {
	return schema.DuplicateDeclaration.Error(second, "Duplicate "+kind,
		fmt.Sprintf("%q is declared both at %s and at %s. Remove or rename one.", name, Place(first), Place(second)))
}

// Place writes where a range starts, as "teams.hcl:12".
func Place(at hcl.Range) string { return fmt.Sprintf("%s:%d", at.Filename, at.Start.Line) }

// startsTopLevel reports whether a line opens a block that can only stand at the top level.
func startsTopLevel(line []byte) bool {
	word, rest, _ := bytes.Cut(line[:min(len(line), 32)], []byte{' '})
	if len(rest) == 0 || rest[0] == '=' || rest[0] == ' ' || rest[0] == ':' {
		return false
	}
	root := schema.Root()
	return string(word) == "run" || root.Block(string(word)) != nil && root.Block("subspecialty").Block(string(word)) == nil
}

// piece is part of a file that starts on a new line.
type piece struct {
	text     []byte
	filename string
	start    hcl.Pos
}

func (p piece) position(offset int) hcl.Pos {
	before := p.text[:offset]
	return hcl.Pos{
		Line:   p.start.Line + bytes.Count(before, []byte{'\n'}),
		Column: 1 + uniseg.GraphemeClusterCount(string(before[bytes.LastIndexByte(before, '\n')+1:])),
		Byte:   p.start.Byte + offset,
	}
}

func (p piece) report(f *fault) *hcl.Diagnostic {
	return f.code.Error(hcl.Range{Filename: p.filename, Start: p.position(f.start), End: p.position(f.end)}, f.summary, f.detail)
}
