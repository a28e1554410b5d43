package storetest

import (
	"errors"
	"fmt"
	"strings"

	"github.com/cells/cells/store"
)

// This file has the promises about one backend at a time.

func changeFollows(t *trial) {
	b := t.open()
	t.holds(b, "")
	var last store.Mark
	var rows []store.Row
	for i, c := range []struct{ id, after, head string }{
		{"a", "x", ""}, {"ab", "", "ab"}, {"c", "", "ab"}, {"c", "a", "ab"}, {"c", "abc", "ab"}, {"c", "AB", "ab"}, {"c", "ab", "c"}, {"c", "ab", "c"},
	} {
		written := row("state/n", fmt.Sprint(i))
		head, err := persist(t.ctx(), b, change(c.id, c.after, written))
		t.check("Write", err)
		stored := c.head != last.ID
		switch {
		case head.ID != c.head:
			t.Fatalf("Write of %q after %q, at the head %q, gave %q; want %q", c.id, c.after, last.ID, head.ID, c.head)
		case stored && head.Revision <= last.Revision:
			t.Fatalf("the revision went from %d to %d; it must rise", last.Revision, head.Revision)
		case stored:
			rows = []store.Row{written}
		}
		last, err = b.Head(t.ctx())
		t.check("Head", err)
		if last.ID != head.ID || last.Revision < head.Revision {
			t.Fatalf("Head gave %v after Write gave %v", last, head)
		}
		t.holds(b, c.head, rows...)
	}
}

func rowsAreBytes(t *trial) {
	rows := []store.Row{
		row("state/\x00", "\x00\xff"), row("state/'; --", `\x41"'`), row("state/B", ""), row("state/a", "1"), row("state/a ", "2"),
		row("state/a/b", "3"), row("state/a0", "4"), row("state/é", "5"), row("state/\xff", strings.Repeat("long", 20_000)),
	}
	b := t.open()
	t.write(b, change("1", "", rows[4:]...))
	t.write(b, change("2", "1", rows[:4]...))
	b = t.reopen(b)
	t.holds(b, "2", rows...)
	t.write(b, change("3", "2", store.Row{Key: rows[0].Key}, store.Row{Key: "state/absent"}))
	t.holds(t.reopen(b), "3", rows[1:]...)
}

func clearComesFirst(t *trial) {
	b := t.open()
	t.write(b, change("1", "", row("s/%/x", "1"), row("s/a", "1"), row("s/a.", "1"), row("s/a/", "1"), row("s/a/x", "1"),
		row("s/a/y", "1"), row("s/a/\xff\xff", "1"), row("s/a0", "1"), row("s/b/x", "1")))
	c := change("2", "1", row("s/a/x", "2"), row("s/a/z", "2"))
	c.Clear = []string{"s/%/", "s/_/", "s/a/"}
	t.write(b, c)
	t.holds(b, "2", row("s/a", "1"), row("s/a.", "1"), row("s/a/x", "2"), row("s/a/z", "2"), row("s/a0", "1"), row("s/b/x", "1"))
}

func numbered(n int, value string) (rows []store.Row) {
	for i := range n {
		rows = append(rows, row(fmt.Sprintf("state/%05d", i), value))
	}
	return rows
}

func thousandsOfRows(t *trial) {
	b, last := t.open(), ""
	for _, n := range []int{127, 128, 129, 900, 5000} {
		id := fmt.Sprint(n)
		t.write(b, change(id, last, numbered(n, id)...))
		t.holds(b, id, numbered(n, id)...)
		last = id
	}
	c := change("none", last)
	c.Clear = []string{"state/"}
	t.write(b, c)
	t.holds(t.reopen(b), "none")
}

func largeChange(t *trial) {
	b, rows := t.open(), []store.Row{row("state/a", "0")}
	last := t.write(b, change("0", "", rows...)).ID
	for _, large := range []store.Row{row("state/b"+strings.Repeat("x", 400<<10), "key"), row("state/c", strings.Repeat("x", 3<<20))} {
		id := last + "+"
		c := change(id, last, row("state/a", id), large)
		_, err := persist(t.ctx(), b, c)
		if !errors.Is(err, store.ErrTooLarge) {
			t.check("Write, whose error for a limit must match ErrTooLarge", err)
			rows[0] = c.Rows[0]
			last, rows = id, append(rows, large)
		}
		t.holds(b, last, rows...)
	}
	t.write(b, change("end", last))
}
