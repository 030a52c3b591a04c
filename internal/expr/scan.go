package expr

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"github.com/otsp/otsp/schema"
)

const (
	maxDigits         = 400
	maxExponentDigits = 3
	// maxTokens leaves room for a block with one list of the greatest length.
	maxTokens = 2*schema.MaxElements + schema.MaxElements/10
	// batchBytes is how much is parsed at a time. HCL lexes all of its input first, at 96 bytes a token.
	batchBytes = 16 << 10
)

// scanner makes one cheap pass over a text before HCL's recursive parser sees it. It enforces the limits
// that the parser does not have, and finds the faults that the parser would blame on a later line.
type scanner struct {
	text []byte
	at   int
	// stack holds what is open; its first frame is the text itself.
	stack []frame
	// chain sums the chains of all frames.
	chain int
	// tokens counts, roughly, those since the last top-level line.
	tokens int
	// terms counts towards schema.MaxTerms, and lastTerm is where the count passed it, if it did.
	terms, lastTerm int
	// batches are top-level lines, batchBytes or more apart.
	batches []int
	// headers are the lines that look like the start of a top-level block, and outerHeaders those
	// of them that stand outside every bracket.
	headers, outerHeaders []int
	// outdented is the first bracket that was closed further left than its own line starts.
	outdented *frame
	fault     *fault
}

// frame is an open bracket, string, heredoc, interpolation or template directive.
type frame struct {
	kind  byte
	start int
	// chain counts the operators of the expression being read.
	chain int
	// marker ends a heredoc.
	marker []byte
	// directives counts the open %{if} and %{for} of a template.
	directives int
	// parts counts the pieces that the lexer cuts a template into.
	parts int
	// loop marks a brace that starts a for expression, which line ends do not split.
	loop bool
}

// The kinds of frame that are not their own opening character.
const (
	heredoc       = '<'
	interpolation = '$'
)

type fault struct {
	start, end      int
	code            schema.Code
	summary, detail string
}

func newScanner(text []byte) *scanner { return &scanner{text: text, stack: make([]frame, 1, 8)} }

func scan(text []byte) *scanner {
	s := newScanner(text)
	s.run()
	return s
}

func (s *scanner) run() {
	for s.at < len(s.text) {
		if kind := s.top().kind; kind == '"' || kind == heredoc {
			s.template()
		} else {
			s.code()
		}
	}
	if len(s.stack) > 1 {
		s.unclosed()
	}
}

func (s *scanner) top() *frame { return &s.stack[len(s.stack)-1] }

func (s *scanner) peek(ahead int) byte {
	if s.at+ahead < len(s.text) {
		return s.text[s.at+ahead]
	}
	return 0
}

// fail keeps the first fault. Scanning goes on from the top level, only to find later headers.
func (s *scanner) fail(start, end int, code schema.Code, summary, detail string) {
	if s.fault == nil {
		s.fault = &fault{start, min(end, len(s.text)), code, summary, detail}
	}
	s.stack, s.chain, s.tokens = append(s.stack[:0], frame{}), 0, 0
	s.skipLine()
}

func (s *scanner) skipLine() {
	s.at = min(s.at, len(s.text))
	if n := bytes.IndexByte(s.text[s.at:], '\n'); n >= 0 {
		s.at += n
	} else {
		s.at = len(s.text)
	}
}

func (s *scanner) code() {
	c := s.text[s.at]
	if c == ' ' || c == '\t' || c == '\r' {
		s.at++
		return
	}
	if s.tokens++; s.tokens > maxTokens {
		s.fail(s.at, s.at+1, schema.LimitExceeded, "Block too long", fmt.Sprintf(
			"The limit is %s elements in one list, and about twice as many words and signs in one block. Split it.", Thousands(schema.MaxElements)))
		return
	}
	s.countTerm(c)
	switch c {
	case '\n':
		s.at++
		if top := s.top(); (top.kind == 0 || top.kind == '{') && !top.loop {
			s.endChain()
		}
		s.lineStart()
	case ',':
		s.at++
		s.endChain()
	case '#':
		s.skipLine()
	case '/':
		s.slash()
	case '"', '(', '{':
		s.push(frame{kind: c, start: s.at, loop: c == '{' && s.wordAt(s.at+1) == "for"}, 1)
	case '[':
		s.push(frame{kind: c, start: s.at}, 1)
	case ')', ']', '}':
		s.pop(c)
	case '<':
		if marker, length := s.heredocMarker(); marker != nil {
			s.push(frame{kind: heredoc, start: s.at, marker: marker}, length)
		} else {
			s.link(1)
		}
	case '&', '|', '=':
		if s.peek(1) == c {
			s.link(2)
		} else {
			s.at++
		}
	case '+', '-', '*', '%', '!', '?', '.', '>':
		s.link(1)
	default:
		s.word()
	}
}

func (s *scanner) countTerm(c byte) {
	if s.terms <= schema.MaxTerms {
		s.lastTerm = s.at
	}
	switch c {
	case '\n', ',', '=', ':', '#', ')', ']', '}':
	case '{':
		s.terms += schema.HeavyTerm
	default:
		s.terms++
	}
}

func (s *scanner) lineStart() {
	if len(s.stack) == 1 {
		s.tokens = 0
		if n := len(s.batches); n == 0 && s.at >= batchBytes || n > 0 && s.at-s.batches[n-1] >= batchBytes {
			s.batches = append(s.batches, s.at)
		}
	}
	if isLetter(s.peek(0)) && startsTopLevel(s.text[s.at:]) {
		s.headers = append(s.headers, s.at)
		if len(s.stack) == 1 {
			s.outerHeaders = append(s.outerHeaders, s.at)
		}
	}
}

func (s *scanner) slash() {
	switch s.peek(1) {
	case '/':
		s.skipLine()
	case '*':
		if n := bytes.Index(s.text[s.at+2:], []byte("*/")); n >= 0 {
			s.at += n + 4
			return
		}
		s.fail(s.at, s.at+2, schema.SyntaxError, "Unclosed comment", "This comment never ends. Add */ where it should.")
		s.at = len(s.text)
	default:
		s.link(1)
	}
}

func (s *scanner) word() {
	start := s.at
	switch c := s.text[s.at]; {
	case isDigit(c):
		s.number()
	case c >= utf8.RuneSelf || c < ' ':
		r, size := utf8.DecodeRune(s.text[s.at:])
		s.at += size
		if s.fault != nil {
			return
		}
		if summary, detail := pasted(r); summary != "" {
			s.fail(start, s.at, schema.PastedCharacter, summary, detail)
		}
	case isLetter(c):
		for c := s.peek(0); isLetter(c) || isDigit(c) || c == '-'; c = s.peek(0) {
			s.at++
		}
		if rest := bytes.TrimLeft(s.text[s.at:], " \t"); bytes.HasPrefix(rest, []byte("=")) && !bytes.HasPrefix(rest, []byte("==")) {
			s.terms += schema.HeavyTerm - 1
		}
	case c == '\'' || c == '`':
		s.fail(start, start+1, schema.SyntaxError, "Wrong quotation mark", `Text goes in double quotes, such as "morning".`)
	default:
		s.at++
	}
}

func (s *scanner) number() {
	start := s.at
	for isDigit(s.peek(0)) || s.peek(0) == '.' && isDigit(s.peek(1)) {
		s.at++
	}
	if s.at-start > maxDigits || hasHugeExponent(s.text[s.at:], maxExponentDigits) {
		s.fail(start, s.at, schema.LimitExceeded, "Number out of range", numberLimit)
	}
}

// link counts one more operator in the current expression.
func (s *scanner) link(length int) {
	s.at += length
	s.top().chain++
	if s.chain++; s.chain > schema.MaxChain {
		s.fail(s.at-length, s.at, schema.LimitExceeded, "Expression too long", fmt.Sprintf(
			"The limit is %s operators in a row. Use a list with contains or sum, or name parts of it in locals.", Thousands(schema.MaxChain)))
	}
}

func (s *scanner) endChain() {
	s.chain -= s.top().chain
	s.top().chain = 0
}

func (s *scanner) push(f frame, length int) {
	s.at += length
	s.stack = append(s.stack, f)
	s.checkDepth(f.start)
}

func (s *scanner) checkDepth(start int) {
	depth := len(s.stack) - 1
	for i := range s.stack {
		depth += s.stack[i].directives
	}
	// A plain string is not a level of its own.
	if s.top().kind == '"' {
		depth--
	}
	if depth > schema.MaxNesting {
		s.fail(start, s.at, schema.LimitExceeded, "Nested too deeply", nestingLimit)
	}
}

func (s *scanner) leave() {
	s.endChain()
	s.stack = s.stack[:len(s.stack)-1]
}

func closerOf(kind byte) byte {
	switch kind {
	case '(':
		return ')'
	case '[':
		return ']'
	}
	return '}'
}

func (s *scanner) pop(closer byte) {
	top := *s.top()
	switch {
	case top.kind == 0:
		// The parser says better what is missing before a stray bracket.
		s.at++
	case closerOf(top.kind) == closer:
		if s.outdented == nil && s.at > 0 && s.text[s.at-1] == '\n' && s.indented(top.start) {
			s.outdented = &frame{kind: top.kind, start: top.start}
		}
		s.leave()
		if closer == ']' {
			// Indexes chain as operators do.
			s.link(1)
		} else {
			s.at++
		}
	case top.kind == '{' && !s.isOpen(closer):
		s.fail(s.at, s.at+1, schema.SyntaxError, "Unmatched bracket",
			fmt.Sprintf("This %c closes nothing. Remove it, or add the opening bracket that is missing.", closer))
	default:
		s.outdented = nil
		s.unclosed()
	}
}

func (s *scanner) isOpen(closer byte) bool {
	for _, f := range s.stack {
		if closerOf(f.kind) == closer {
			return true
		}
	}
	return false
}

func (s *scanner) indented(at int) bool {
	first := s.text[bytes.LastIndexByte(s.text[:at], '\n')+1]
	return first == ' ' || first == '\t'
}

func (s *scanner) unclosed() {
	f := *s.top()
	if f.kind == '{' && s.outdented != nil {
		f = *s.outdented
	}
	switch f.kind {
	case '"':
		s.unclosedString(f.start)
	case heredoc:
		s.fail(f.start, f.start+2, schema.SyntaxError, "Unclosed text",
			fmt.Sprintf("This text never ends. End it with a line that holds only %s.", f.marker))
	case interpolation:
		s.fail(f.start, f.start+2, schema.SyntaxError, "Unclosed bracket", "This is never closed. Add the missing }.")
	default:
		s.fail(f.start, f.start+1, schema.SyntaxError, "Unclosed bracket",
			fmt.Sprintf("This %c is never closed. Add the missing %c.", f.kind, closerOf(f.kind)))
	}
}

func (s *scanner) unclosedString(start int) {
	lineStart := bytes.LastIndexByte(s.text[:start], '\n') + 1
	if s.fault == nil {
		for i, r := range string(s.text[lineStart:min(s.at, len(s.text))]) {
			if isCurlyDouble(r) {
				summary, detail := pasted(r)
				s.fail(lineStart+i, lineStart+i+utf8.RuneLen(r), schema.PastedCharacter, summary, detail)
				return
			}
		}
	}
	s.fail(start, s.at, schema.SyntaxError, "Unclosed text",
		`A double quote is missing on this line. Text starts and ends with " on one line.`)
}

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' }
