package expr

import (
	"bytes"
	"unicode/utf8"

	"github.com/otsp/otsp/schema"
)

// template reads one step of a quoted string or a heredoc.
func (s *scanner) template() {
	top, c := s.top(), s.text[s.at]
	switch {
	case top.kind == heredoc && s.text[s.at-1] == '\n' && s.endsHeredoc(top.marker):
		s.leave()
	case top.kind == '"' && c == '"':
		s.at++
		s.leave()
	case top.kind == '"' && c == '\n':
		s.unclosedString(top.start)
	case top.kind == '"' && c == '\\' && s.peek(1) != '\n':
		s.at += 2
	case c == '\n':
		s.at++
		s.parts(1)
	case c != '$' && c != '%':
		s.at++
	case s.peek(1) == c && s.peek(2) == '{':
		s.at += 3
		s.parts(2)
	case s.peek(1) != '{':
		s.at++
		s.parts(2)
	default:
		if c == '%' {
			switch s.wordAt(s.at + 2) {
			case "if", "for":
				top.directives++
			case "endif", "endfor":
				top.directives = max(top.directives-1, 0)
			}
		}
		s.push(frame{kind: interpolation, start: s.at}, 2)
	}
}

// maxJoinBytes bounds the copying that HCL's parser does to join a template's pieces, one at a time.
const maxJoinBytes = 4_000_000_000

func (s *scanner) parts(more int) {
	top := s.top()
	if top.parts += more; int64(top.parts)*int64(s.at-top.start+16*top.parts) > maxJoinBytes {
		s.fail(top.start, top.start+1, schema.LimitExceeded, "Text too long",
			"The limit for one text is about 5,000 lines of ordinary length, or as many $ and % signs. Split it into several.")
	}
}

func (s *scanner) endsHeredoc(marker []byte) bool {
	line, _, _ := bytes.Cut(s.text[s.at:], []byte{'\n'})
	if !bytes.Equal(bytes.TrimSpace(line), marker) {
		return false
	}
	s.at += len(line)
	return true
}

// heredocMarker reads <<NAME or <<-NAME and the end of its line.
func (s *scanner) heredocMarker() (marker []byte, length int) {
	if s.peek(1) != '<' {
		return nil, 0
	}
	start := 2
	if s.peek(start) == '-' {
		start++
	}
	end := start
	for c := s.peek(end); isLetter(c) || c >= utf8.RuneSelf || end > start && (isDigit(c) || c == '-'); c = s.peek(end) {
		end++
	}
	if length = end; s.peek(length) == '\r' {
		length++
	}
	if end == start || s.peek(length) != '\n' {
		return nil, 0
	}
	return s.text[s.at+start : s.at+end], length + 1
}

// wordAt returns the keyword that follows an offset, past spaces and comments.
func (s *scanner) wordAt(at int) string {
	rest := s.text[at:]
	for len(rest) > 0 {
		switch {
		case rest[0] <= ' ' || rest[0] == '~':
			rest = rest[1:]
		case rest[0] == '#' || bytes.HasPrefix(rest, []byte("//")):
			_, rest, _ = bytes.Cut(rest, []byte{'\n'})
		case bytes.HasPrefix(rest, []byte("/*")):
			_, rest, _ = bytes.Cut(rest[2:], []byte("*/"))
		default:
			for _, keyword := range [...]string{"for", "if", "endfor", "endif"} {
				if n := len(keyword); len(rest) > n && string(rest[:n]) == keyword && !isLetter(rest[n]) {
					return keyword
				}
			}
			return ""
		}
	}
	return ""
}
