package store_test

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet"
)

var askedSeeds = flag.Int("seeds", 0, "how many random histories to try, in place of the usual number")

func seeds() uint64 { return uint64(cmp.Or(*askedSeeds, cellstest.Size(4, 12))) }

// edit makes some changes, the same each time for a seed and a state.
func edit(s *shop, seed uint64) error {
	r := rand.New(rand.NewPCG(seed, 1))
	word := func() string { return []string{"a", "b/c", "", "%2F", "é\n"}[r.IntN(5)] }
	for range 1 + r.IntN(6) {
		o := s.order(word())
		switch n := r.IntN(21); {
		case n == 0:
			s.Stock.Set(s.Stock.Get() + r.IntN(9) - 5)
		case n == 1:
			s.Double.Set(r.IntN(3))
		case n == 2:
			s.Triple.Set(r.IntN(3))
		case n == 3:
			s.sale.Set(r.IntN(3))
		case n == 4:
			s.Prices.Set(word(), []int{r.IntN(2)})
		case n == 5:
			s.Prices.Delete(word())
		case n == 6:
			s.Tags.Add(point{r.IntN(2), r.IntN(2)})
			s.Tags.Remove(point{r.IntN(2), r.IntN(2)})
		case n <= 8:
			s.Queue.Insert(r.IntN(s.Queue.Len()+1), word(), word())
		case n == 9 && s.Queue.Len() > 0:
			s.Queue.Delete(r.IntN(s.Queue.Len()))
		case n == 10:
			s.Queue.Reverse()
		case n <= 12:
			s.Names.Add(word())
		case n == 13:
			s.Names.Remove(word())
		case n == 14 && o != nil:
			o.Paid.Set(!o.Paid.Get())
		case n == 15 && o != nil:
			o.Lines.Delete(r.IntN(3))
			o.Lines.Set(r.IntN(3), word())
		case n == 16 && o != nil:
			if note, ok := o.Notes.Get(r.IntN(3)); ok {
				note.Set(word())
			}
		case n == 17 || n == 18:
			if err := editSheet(s, r); err != nil {
				return err
			}
		case n == 19 && r.IntN(4) == 0:
			return errors.New("changed my mind")
		}
	}
	return nil
}

func editSheet(s *shop, r *rand.Rand) (err error) {
	name := []string{"One", "a/b"}[r.IntN(2)]
	page := s.Book.Sheet(name)
	if page == nil {
		if page, err = s.Book.AddSheet(name); err != nil {
			return err
		}
	}
	page.Get("A1")
	switch r.IntN(6) {
	case 0:
		return s.Book.SetOptions(sheet.Options{Locale: []string{"", "de-DE"}[r.IntN(2)]})
	case 1:
		return errors.Join(s.Book.DefineName("rate", []string{"", "=2"}[r.IntN(2)]), page.DefineName("own", []string{"", "=$A$1"}[r.IntN(2)]))
	}
	return page.Set(fmt.Sprint("A", 1+r.IntN(3)), []string{"", "1", "=A1+rate", "text", "1,5"}[r.IntN(5)])
}

// Three replicas take turns. Each must end up with what plain batches give, and so must one that starts afresh.
func TestReplicasAgreeWithPlainBatches(t *testing.T) {
	for seed := range seeds() {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			s, plain, r := newServer(), newShop(t), rand.New(rand.NewPCG(seed, 0))
			replicas := []replica{open(t, s), open(t, s), open(t, s)}
			for step := range 40 {
				writer, choices := replicas[r.IntN(3)], r.Uint64()
				want := plain.Graph().Batch(func() error { return edit(plain, choices) })
				got := writer.db.Update(t.Context(), func() error { return edit(writer.shop, choices) })
				require.Equal(t, want == nil, got == nil, "step %d: %v", step, got)
				require.Equal(t, text(t, plain), text(t, writer.shop), "the writer, at step %d", step)
				if r.IntN(10) == 0 {
					s.compact()
				}
				other := r.IntN(3)
				if r.IntN(5) == 0 {
					require.NoError(t, replicas[other].db.Close())
					replicas[other] = open(t, s)
				}
				require.Equal(t, text(t, plain), text(t, replicas[other].synced().shop), "another, at step %d", step)
				require.Equal(t, plain.Open.Len(), replicas[other].Open.Len())
			}
			for _, rep := range replicas {
				rep.synced()
			}
			last := replicas[0]
			last.do(func() { last.Names.Clear() })
			for key := range s.texts() {
				require.NotContains(t, key, "Orders", "a component's rows go with its key")
			}
		})
	}
}
