package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/xlsx/internal/file"
)

// Numbers match if they differ by no more than this part of the larger, or are both as good as zero.
const tolerance, nearZero = 1e-9, 1e-12

// A score counts formulas.
type score struct {
	matching, differing, unsupported int
	unstored                         int // computed, with nothing to compare
}

func (s *score) add(other score) {
	s.matching += other.matching
	s.differing += other.differing
	s.unsupported += other.unsupported
	s.unstored += other.unstored
}

func (s score) isFullyRight() bool { return s.matching > 0 && s == score{matching: s.matching} }

func (s score) String() string {
	text := fmt.Sprintf("%d match, %d differ, %d unsupported", s.matching, s.differing, s.unsupported)
	if s.unstored > 0 {
		text += fmt.Sprintf(", %d with no stored value", s.unstored)
	}
	return text
}

func (c *command) checkAll(paths []string) error {
	var total score
	var right, empty, failed int
	for _, path := range paths {
		s, err := c.checkFile(path)
		switch total.add(s); {
		case err != nil:
			failed++
			printLine(c.out, "%s: %v", path, err)
		case s == score{}:
			empty++
			printLine(c.out, "%s: no formulas", path)
		case s.isFullyRight():
			right++
			printLine(c.out, "%s: %v: fully right", path, s)
		default:
			printLine(c.out, "%s: %v", path, s)
		}
	}
	printLine(c.out, "formulas: %v", total)
	if compared := total.matching + total.differing; compared > 0 {
		printLine(c.out, "of those compared, %.2f%% match", math.Floor(1e4*float64(total.matching)/float64(compared))/100)
	}
	printLine(c.out, "workbooks: %d of %d fully right, %d with no formulas, %d not opened", right, len(paths), empty, failed)
	if total.differing > 0 || failed > 0 {
		return errors.New("xlsx: the check failed")
	}
	return nil
}

// readBoth returns what a file stores, and the book that computes it.
func (c *command) readBoth(f io.ReadSeeker) (*file.Workbook, *sheet.Book, error) {
	stored, err := file.Read(f)
	if err != nil {
		return nil, nil, err
	}
	if _, err := f.Seek(0, io.SeekStart); err != nil {
		return nil, nil, err
	}
	book, err := c.open(f, clockOf(stored))
	return stored, book, err
}

func (c *command) checkFile(path string) (s score, err error) {
	f, err := os.Open(path)
	if err != nil {
		return s, err
	}
	stored, book, err := c.readBoth(f)
	if err := errors.Join(err, f.Close()); err != nil {
		return s, err
	}
	reasons := make(map[string]int)
	for i, computed := range book.Sheets() {
		filled := stored.Sheets[i].FilledByFormulas()
		for _, cell := range stored.Sheets[i].Cells {
			if cell.IsConstant() && !filled[[2]int{cell.Row, cell.Col}] {
				continue
			}
			switch got := computed.At(cell.Row, cell.Col); {
			case errors.Is(got.Err(), sheet.ErrUnsupported):
				s.unsupported++
				reasons[got.Err().Error()]++
			case cell.Value.Kind == sheet.KindEmpty:
				s.unstored++
			case matches(got, cell.Value):
				s.matching++
			default:
				if s.differing++; c.verbose {
					addr := qualify(computed.Name(), sheet.Addr(cell.Row, cell.Col))
					printLine(c.out, "%s: %s: %s gives %s, stored %s", path, addr, cell.Formula, describe(got), describeStored(cell.Value))
				}
			}
		}
	}
	if c.verbose {
		c.listUnsupported(path, reasons)
	}
	return s, nil
}

// listUnsupported prints one line for each reason, with one of the cells in which it arose.
func (c *command) listUnsupported(path string, counts map[string]int) {
	total, example := make(map[string]int), make(map[string]string)
	for _, text := range slices.Sorted(maps.Keys(counts)) {
		_, reason, _ := strings.Cut(text, ": ") // after the code and the cell
		total[reason] += counts[text]
		example[reason] = cmp.Or(example[reason], text)
	}
	for _, reason := range slices.Sorted(maps.Keys(total)) {
		printLine(c.out, "%s: %d unsupported, as %s", path, total[reason], example[reason])
	}
}

func matches(got sheet.Value, stored file.Value) bool {
	switch {
	case got.Kind() != stored.Kind:
		return false
	case stored.Rich: // a file has #VALUE! for the newer errors
		return got.String() == "#SPILL!" || got.String() == "#CALC!"
	case stored.Kind == sheet.KindText || stored.Kind == sheet.KindError:
		return got.String() == stored.Text
	}
	size := max(math.Abs(got.Float()), math.Abs(stored.Number))
	return math.Abs(got.Float()-stored.Number) <= tolerance*size || size <= nearZero
}

func describe(v sheet.Value) string {
	if err := v.Err(); err != nil {
		return "(" + err.Error() + ")"
	}
	return describeStored(file.Value{Kind: v.Kind(), Number: v.Float(), Text: v.String()})
}

func describeStored(v file.Value) string {
	switch v.Kind {
	case sheet.KindNumber:
		return strconv.FormatFloat(v.Number, 'g', -1, 64)
	case sheet.KindBool:
		return sheet.Bool(v.Number != 0).String()
	case sheet.KindText:
		return strconv.Quote(v.Text)
	}
	return v.Text
}
