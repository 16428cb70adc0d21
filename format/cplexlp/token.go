package cplexlp

import (
	"bytes"

	"github.com/blocklu/blocklu/internal/textio"
)

type kind uint8

const (
	endOfInput kind = iota
	word            // a name or a keyword
	label           // a word and the colon after it
	number
	plus
	minus
	times
	power
	divide // only after a closing bracket: elsewhere the slash is part of a name
	openBracket
	closeBracket
	atMost
	atLeast
	equal
	implies
	stray // any other character
)

func (k kind) isSign() bool     { return k == plus || k == minus }
func (k kind) isRelation() bool { return k == atMost || k == atLeast || k == equal }

// token is a piece of the input. Its text is valid until the lexer leaves its line.
type token struct {
	kind       kind
	text       []byte
	startsLine bool
}

// lexer holds one token, and the rest of that token's line.
type lexer struct {
	in *textio.Scanner
	token
	rest    []byte
	comment func(text []byte) // sees each line that is only a comment; may be nil
}

// inName tells the bytes that a name may hold. Square brackets are a case apart.
var inName = func() (table [256]bool) {
	for c := range table {
		table[c] = c > ' ' && !bytes.ContainsRune([]byte(`+-*^:<>=[]\`), rune(c))
	}
	return table
}()

func isDigit(c byte) bool { return c-'0' <= 9 }

func skipBlanks(text []byte) []byte {
	for len(text) > 0 && text[0] <= ' ' {
		text = text[1:]
	}
	return text
}

// atLineEnd reports whether text holds at most a comment.
func atLineEnd(text []byte) bool {
	text = skipBlanks(text)
	return len(text) == 0 || text[0] == '\\'
}

// next moves to the next token.
func (l *lexer) next() {
	l.startsLine = false
	for l.rest = skipBlanks(l.rest); atLineEnd(l.rest); l.rest = skipBlanks(l.in.Line()) {
		if l.startsLine && len(l.rest) > 0 && l.comment != nil {
			l.comment(l.rest[1:])
		}
		if l.startsLine = true; !l.in.Scan() {
			l.kind, l.text, l.rest = endOfInput, nil, nil
			return
		}
	}
	var size int
	l.kind, size = classify(l.rest, l.kind == closeBracket)
	l.text, l.rest = l.rest[:size], l.rest[size:]
	if l.kind == number && l.startsLine { // some programs start a row's name with a digit
		if size = nameLength(l.rest); bytes.HasPrefix(l.rest[size:], []byte(":")) {
			l.kind, l.text, l.rest = word, l.text[:len(l.text)+size], l.rest[size:]
		}
	}
	if after := skipBlanks(l.rest); l.kind == word && len(after) > 0 && after[0] == ':' {
		l.kind, l.rest = label, after[1:]
	}
}

// classify returns the kind and length of the token that text starts with.
func classify(text []byte, afterBracket bool) (kind, int) {
	var second byte
	if len(text) > 1 {
		second = text[1]
	}
	switch c := text[0]; {
	case isDigit(c), c == '.' && isDigit(second):
		return number, numberLength(text)
	case c == '/' && afterBracket:
		return divide, 1
	case inName[c]:
		return word, nameLength(text)
	case c == '-' && second == '>':
		return implies, 2
	case c == '<' && second == '=', c == '=' && second == '<':
		return atMost, 2
	case c == '>' && second == '=', c == '=' && second == '>':
		return atLeast, 2
	case c == '=' && second == '=':
		return equal, 2
	}
	if k := symbols[text[0]]; k != endOfInput {
		return k, 1
	}
	return stray, 1
}

var symbols = [256]kind{'+': plus, '-': minus, '*': times, '^': power, '[': openBracket, ']': closeBracket, '<': atMost, '>': atLeast, '=': equal}

// numberLength stops before a name, as in 3x, but takes 2e3 for a number.
func numberLength(text []byte) (n int) {
	for n < len(text) && (isDigit(text[n]) || text[n] == '.') {
		n++
	}
	if n < len(text) && text[n]|0x20 == 'e' {
		n += exponentLength(text[n:])
	}
	return n
}

// exponentLength measures a letter, an optional sign and digits; 0 without digits.
func exponentLength(text []byte) int {
	first := 1
	if len(text) > 1 && (text[1] == '+' || text[1] == '-') {
		first = 2
	}
	n := first
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	if n == first {
		return 0
	}
	return n
}

// nameLength takes in the indices that Gurobi writes, as in flow[a,-1].
func nameLength(text []byte) (n int) {
	for depth, k := 0, 0; k < len(text) && text[k] > ' '; k++ {
		switch c := text[k]; {
		case c == '[' && k > 0:
			depth++
		case c == ']' && depth > 0:
			depth--
		case depth == 0 && !inName[c]:
			return n
		}
		if depth == 0 {
			n = k + 1
		}
	}
	return n
}

// is reports whether the token is the given word, in any case.
func (t *token) is(text string) bool { return t.kind == word && equalFold(t.text, text) }

func equalFold(field []byte, text string) bool {
	return len(field) == len(text) && bytes.EqualFold(field, []byte(text))
}

func (t *token) isInfinity() bool { return t.is("inf") || t.is("infinity") }
