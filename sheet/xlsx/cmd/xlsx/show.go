package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/internal/formula"
	"github.com/cells/cells/sheet/xlsx"
)

// open opens a workbook as the flags say. The time is for when they give none.
func (c *command) open(r io.Reader, now time.Time) (*sheet.Book, error) {
	g := cells.New()
	book, err := xlsx.Open(g, r)
	if err != nil {
		return nil, err
	}
	if c.seed != nil && !c.check {
		if err := book.SetSeed(cells.NewValue(g, *c.seed)); err != nil {
			return nil, err
		}
	}
	options := book.Options()
	options.Locale = c.locale
	return book, errors.Join(book.SetOptions(options), book.SetClock(cells.NewValue(g, cmp.Or(c.now, now))))
}

// show is given a file, and the addresses to print.
func (c *command) show(args []string) error {
	original, err := os.ReadFile(args[0])
	if err != nil {
		return fmt.Errorf("xlsx: %w", err)
	}
	book, err := c.open(bytes.NewReader(original), time.Now())
	if err != nil {
		return err
	}
	first := book.Sheets()[0]
	for _, edit := range c.edits {
		addr, input, _ := cutEdit(edit)
		if err := first.Set(addr, input); err != nil {
			return err
		}
	}
	if len(args) == 1 && c.output == "" {
		for _, s := range book.Sheets() {
			for addr, v := range s.Between(1, 1, formula.MaxRow, formula.MaxCol).All() {
				c.print(qualify(s.Name(), addr), s, addr, v)
			}
		}
	}
	for _, ref := range args[1:] {
		if err := c.showBlock(first, ref); err != nil {
			return err
		}
	}
	if c.output == "" {
		return nil
	}
	return replaceFile(c.output, func(w io.Writer) error { return xlsx.Save(w, bytes.NewReader(original), book) })
}

// showBlock prints a cell under the address or name that was given, or else the filled cells of a range.
func (c *command) showBlock(s *sheet.Sheet, ref string) error {
	prefix := ""
	if a, err := formula.ParseArea(ref); err == nil {
		prefix = a.Sheet
	}
	// A name or an address that is not that of one cell reads as #REF!.
	one := s.Get(ref)
	if one.String() != "#REF!" {
		c.print(ref, s, ref, one)
		return nil
	}
	block := s.Block(ref)
	for addr, v := range block.All() {
		if addr == "" {
			return fmt.Errorf("xlsx: cannot print %s: %w", ref, v.Err())
		}
		c.print(qualify(prefix, addr), block.Sheet(), addr, v)
	}
	return nil
}

// print prints v, which is the value at addr in s, under a label.
func (c *command) print(label string, s *sheet.Sheet, addr string, v sheet.Value) {
	switch {
	case c.shown:
		printLine(c.out, "%s\t%s", label, s.Shown(addr))
	case v.Err() != nil:
		printLine(c.out, "%s\t%v", label, v.Err())
	default:
		printLine(c.out, "%s\t%v", label, v)
	}
}

// qualify returns an address that the command would take.
func qualify(name, addr string) string {
	switch {
	case name == "":
		return addr
	case formula.IsFunctionName(name):
		return name + "!" + addr
	}
	return "'" + strings.ReplaceAll(name, "'", "''") + "'!" + addr
}

// cutEdit cuts at the first = that is not in the quoted name of a sheet.
func cutEdit(edit string) (addr, input string, ok bool) {
	quoted := false
	for i, r := range edit {
		if quoted = quoted != (r == '\''); r == '=' && !quoted {
			return edit[:i], edit[i+1:], true
		}
	}
	return "", "", false
}
