// Xlsx computes an Excel workbook. It sets cells and prints cells, or
// compares every formula with the value that the file stores for it.
//
//	xlsx -set Inputs!B2=5 -set Rate=4% loan.xlsx Payment Schedule!A1:E12
//	xlsx -set Rate=4% -o cheaper.xlsx loan.xlsx
//	xlsx -check -v *.xlsx
//
// It writes no file but that of -o.
package main

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"strconv"
	"time"

	"github.com/cells/cells/sheet/xlsx/internal/terminal"
)

const usage = `Usage:
  xlsx [flags] book.xlsx [cell, range or name ...]   print those, or else every cell
  xlsx -o new.xlsx [flags] book.xlsx [cell ...]      save it, and print only those
  xlsx -check [-v] [flags] book.xlsx ...             compare each formula with its stored value

An address with no sheet is in the first. The status is 1 if a file cannot be
opened or saved, a cell cannot be set or found, or a formula differs. Flags come first:
`

// A command is what the flags ask for, and where its results go.
type command struct {
	edits   []string
	output  string
	locale  string
	now     time.Time
	seed    *uint64
	check   bool
	verbose bool
	shown   bool
	out     io.Writer
}

func main() {
	out := bufio.NewWriter(os.Stdout)
	status := run(os.Args[1:], out, os.Stderr)
	if err := out.Flush(); err != nil {
		fmt.Fprintln(os.Stderr, "xlsx:", err)
		status = 1
	}
	os.Exit(status)
}

func run(args []string, stdout, stderr io.Writer) (status int) {
	c := &command{out: stdout}
	flags := c.flags(stderr)
	switch err := flags.Parse(args); {
	case errors.Is(err, flag.ErrHelp):
		return 0
	case err != nil:
		return 2
	case flags.NArg() == 0:
		flags.Usage()
		return 2
	case c.check && len(c.edits) > 0:
		printLine(stderr, "xlsx: -set cannot go with -check, as the stored values are for the stored inputs")
		return 2
	case c.check && c.output != "":
		printLine(stderr, "xlsx: -o cannot go with -check")
		return 2
	}
	do := c.show
	if c.check {
		do = c.checkAll
	}
	if err := do(flags.Args()); err != nil {
		printLine(stderr, "%v", err)
		return 1
	}
	return 0
}

func (c *command) flags(stderr io.Writer) *flag.FlagSet {
	flags := flag.NewFlagSet("xlsx", flag.ContinueOnError)
	flags.SetOutput(stderr)
	flags.Usage = func() {
		fmt.Fprint(stderr, usage)
		flags.PrintDefaults()
	}
	flags.Func("set", "type into a cell or a name, as `Inputs!B2=5`; may be repeated", func(edit string) error {
		if _, _, ok := cutEdit(edit); !ok {
			return errors.New("write it as B2=5")
		}
		c.edits = append(c.edits, edit)
		return nil
	})
	flags.StringVar(&c.output, "o", "", "save the workbook, with its new inputs and values, as this `file`, which may be the one that was read")
	flags.StringVar(&c.locale, "locale", "en-US", "how amounts, dates and times are typed and shown")
	flags.Func("now", "the `time` for TODAY and NOW, as 2025-01-31 or 2025-01-31T09:30\n(default the present or, with -check, when the file was last computed)", c.setNow)
	flags.Func("seed", "the `number` that RAND and RANDBETWEEN draw from; without it, or with -check, they are unsupported", c.setSeed)
	flags.BoolVar(&c.shown, "shown", false, "print each value as Excel shows it, by its format and the locale")
	flags.BoolVar(&c.check, "check", false, "compare each formula with the value stored in the file")
	flags.BoolVar(&c.verbose, "v", false, "with -check, list each difference, and count what is unsupported by its reason")
	return flags
}

func (c *command) setNow(text string) (err error) {
	for _, layout := range []string{time.DateOnly, "2006-01-02T15:04", "2006-01-02T15:04:05", time.DateTime, time.RFC3339} {
		if c.now, err = time.Parse(layout, text); err == nil {
			return nil
		}
	}
	return errors.New("write it as 2025-01-31 or 2025-01-31T09:30")
}

func (c *command) setSeed(text string) error {
	seed, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return errors.New("write it as a whole number that is not negative")
	}
	c.seed = &seed
	return nil
}

// printLine is the one way to the terminal for what a file has to say.
func printLine(w io.Writer, format string, args ...any) {
	for i, arg := range args {
		switch arg.(type) {
		case string, error, fmt.Stringer:
			args[i] = terminal.Escape(fmt.Sprint(arg))
		}
	}
	fmt.Fprintf(w, format+"\n", args...)
}
