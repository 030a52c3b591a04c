package textenc

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func stream(raw []byte) ([]byte, error) {
	return io.ReadAll(NewReader(iotest.HalfReader(bytes.NewReader(raw))))
}

func TestKnownBytes(t *testing.T) {
	for raw, want := range map[string]Encoding{
		"M\xc3\xa3o \xe2\x82\xac":                 {},
		"\xef\xbb\xbfM\xc3\xa3o \xe2\x82\xac":     {UTF8, true},
		"M\xe3o \x80":                             {Windows1252, false},
		"\xff\xfeM\x00\xe3\x00o\x00 \x00\xac\x20": {UTF16LE, true},
		"M\x00\xe3\x00o\x00 \x00\xac\x20":         {UTF16LE, false},
		"\x00M\x00\xe3\x00o\x00 \x20\xac":         {UTF16BE, false},
	} {
		text, encoding, err := Decode([]byte(raw))
		again, _ := encoding.Encode(text)
		if string(text) != "Mão €" || encoding != want || err != nil || string(again) != raw {
			t.Errorf("%q gives %q in %v (%v), and is saved as %q", raw, text, encoding, err, again)
		}
	}
}

func TestCharactersAcrossChunks(t *testing.T) {
	for _, encoding := range []Encoding{{}, {UTF8, true}, {Windows1252, false}, {UTF16LE, true}, {UTF16BE, false}} {
		tail := "é€😀é€😀\n"
		if encoding.Charset == Windows1252 {
			tail = "é€ é€\u0081\n"
		}
		for _, boundary := range []int{chunkLength / 2, chunkLength} {
			for before := range 12 {
				text := strings.Repeat("a", boundary-before) + tail
				raw, _ := encoding.Encode([]byte(text))
				if got, err := stream(raw); err != nil || string(got) != text {
					t.Fatalf("%v, %d before %d: %v", encoding, before, boundary, err)
				}
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	filler := strings.Repeat("a", 2*chunkLength)
	for raw, want := range map[string]error{
		"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\x00\x00\x00\x00": ErrBinary,
		"\xff\xfea\x00b":                 ErrDamaged,
		"\xff\xfe\x3d\xd8":               ErrDamaged,
		"\xef\xbb\xbfM\xe3o":             ErrMixed,
		"M\xc3\xa3o" + filler + "M\xe3o": ErrMixed,
		"M\xe3o" + filler + "M\xc3\xa3o": ErrMixed,
	} {
		_, _, whole := Decode([]byte(raw))
		if _, streamed := stream([]byte(raw)); !errors.Is(whole, want) || !errors.Is(streamed, want) {
			t.Errorf("%.20q gives %v, and %v as a stream; want %v", raw, whole, streamed, want)
		}
	}
	if _, err := (Encoding{Charset: Windows1252}).Encode([]byte("ł")); err == nil {
		t.Error("a letter that Windows-1252 lacks was saved")
	}
}
