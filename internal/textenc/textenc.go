// Package textenc reads text as editors and spreadsheets save it, and writes it back the same way.
package textenc

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Charset is a way of storing characters as bytes.
type Charset int

// The character sets that are recognised.
const (
	UTF8 Charset = iota
	UTF16LE
	UTF16BE
	Windows1252
)

func (c Charset) String() string {
	return [...]string{"UTF-8", "UTF-16LE", "UTF-16BE", "Windows-1252"}[c]
}

// Encoding is how a file was saved. The zero value is plain UTF-8.
type Encoding struct {
	Charset Charset
	// BOM says that the file starts with a byte order mark.
	BOM bool
}

// The errors read well after a file's name.
var (
	ErrBinary  = errors.New("it is not a text file; save it as plain text in UTF-8")
	ErrDamaged = errors.New("its UTF-16 text is cut short or damaged; save it again as UTF-8")
	ErrMixed   = errors.New("it mixes UTF-8 with another encoding; retype its accented letters and save it as UTF-8")
)

// LineError is a fault in the encoding at a known line.
type LineError struct {
	Line int
	Err  error
}

func (e *LineError) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }
func (e *LineError) Unwrap() error { return e.Err }

// sniffLength is how much of a file decides whether it is UTF-16.
const sniffLength = 4096

func (e Encoding) mark() []byte {
	if !e.BOM {
		return nil
	}
	return [...][]byte{UTF8: {0xEF, 0xBB, 0xBF}, UTF16LE: {0xFF, 0xFE}, UTF16BE: {0xFE, 0xFF}, Windows1252: nil}[e.Charset]
}

// sniff tells UTF-16 from the byte-wide sets, which it reports as UTF-8.
func sniff(head []byte) Encoding {
	for _, charset := range []Charset{UTF8, UTF16LE, UTF16BE} {
		if marked := (Encoding{charset, true}); bytes.HasPrefix(head, marked.mark()) {
			return marked
		}
	}
	// Spaces, digits and line ends give UTF-16 a zero in every other byte, whatever the language.
	head = head[:min(len(head), sniffLength)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch units := len(head) / 2; {
	case zeros[1]*4 > units && zeros[1] > 4*zeros[0]:
		return Encoding{Charset: UTF16LE}
	case zeros[0]*4 > units && zeros[0] > 4*zeros[1]:
		return Encoding{Charset: UTF16BE}
	}
	return Encoding{}
}

// Decode returns a file's text as UTF-8 without a byte order mark, and how it was saved. Line endings are
// left alone. The text may share memory with raw.
func Decode(raw []byte) ([]byte, Encoding, error) {
	encoding := sniff(raw)
	text := raw[len(encoding.mark()):]
	var err error
	switch {
	case encoding.Charset != UTF8:
		text, err = fromUTF16(text, encoding.Charset)
	case bytes.IndexByte(text, 0) >= 0 || utf8.Valid(text):
	case encoding.BOM || mostlyUTF8(text, 0):
		err = &LineError{1 + bytes.Count(text[:validPrefix(text)], []byte{'\n'}), ErrMixed}
	default:
		encoding.Charset = Windows1252
		text = fromWindows1252(nil, text)
	}
	if err == nil && bytes.IndexByte(text, 0) >= 0 {
		err = ErrBinary
	}
	if err != nil {
		return nil, encoding, err
	}
	return text, encoding, nil
}

// mostlyUTF8 reports whether text that is not valid UTF-8 still holds more of it than chance would explain.
// Windows-1252 forms a valid sequence only where a symbol follows an accented letter, as in "É»". The count
// of invalid bytes starts at the given number.
func mostlyUTF8(text []byte, invalid int) bool {
	valid := 0
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		switch {
		case size == 1 && r == utf8.RuneError:
			invalid++
		case size > 1 && (r <= 0xFF || 0x2010 <= r && r <= 0x20AC):
			// "Ã£" and "â€™" are never meant.
			return true
		case size > 1:
			valid++
		}
		text = text[size:]
	}
	return valid > invalid
}

func validPrefix(text []byte) int {
	at := 0
	for at < len(text) {
		r, size := utf8.DecodeRune(text[at:])
		if size == 1 && r == utf8.RuneError {
			break
		}
		at += size
	}
	return at
}

func fromWindows1252(text, raw []byte) []byte {
	text = slices.Grow(text, len(raw))
	for _, b := range raw {
		r := charmap.Windows1252.DecodeByte(b)
		if r == utf8.RuneError {
			// Windows keeps the five unassigned bytes as control characters, so they survive a round trip.
			r = rune(b)
		}
		text = utf8.AppendRune(text, r)
	}
	return text
}

type byteOrder interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

func (c Charset) order() byteOrder {
	if c == UTF16BE {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

func fromUTF16(raw []byte, charset Charset) ([]byte, error) {
	if len(raw)%2 != 0 {
		return nil, ErrDamaged
	}
	order, text := charset.order(), make([]byte, 0, len(raw)/2)
	for i := 0; i < len(raw); i += 2 {
		r := rune(order.Uint16(raw[i:]))
		if utf16.IsSurrogate(r) {
			if i += 2; i == len(raw) {
				return nil, ErrDamaged
			}
			if r = utf16.DecodeRune(r, rune(order.Uint16(raw[i:]))); r == utf8.RuneError {
				return nil, ErrDamaged
			}
		}
		text = utf8.AppendRune(text, r)
	}
	return text, nil
}

// Encode saves UTF-8 text in this encoding. It undoes Decode byte for byte.
func (e Encoding) Encode(text []byte) ([]byte, error) {
	raw := slices.Grow(e.mark(), len(text))
	switch e.Charset {
	case UTF8:
		raw = append(raw, text...)
	case Windows1252:
		for _, r := range string(text) {
			b, ok := charmap.Windows1252.EncodeRune(r)
			if !ok {
				if b = byte(r); r > 0xFF || charmap.Windows1252.DecodeByte(b) != utf8.RuneError {
					return nil, fmt.Errorf("%q cannot be written in Windows-1252; save the file as UTF-8", r)
				}
			}
			raw = append(raw, b)
		}
	default:
		order := e.Charset.order()
		for _, unit := range utf16.Encode(bytes.Runes(text)) {
			raw = order.AppendUint16(raw, unit)
		}
	}
	return raw, nil
}
