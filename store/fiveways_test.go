package store_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/store"
	"github.com/cells/cells/undo"
)

// A document shows the same, and goes on in the same way, whether it reached its state by edits,
// by loading, by undo and redo, by reopening a store or as a second replica.
//
// Each trait of a document is tried alone, so that a failure points at its cause, and then in mixtures.
// A failure is repeated by its name, as in -run FiveWays/mixed/^7$/undo, with -seeds high enough.
func TestFiveWaysToOneState(t *testing.T) {
	for _, trait := range documentTraits {
		traits := map[string]bool{trait.name: true}
		for _, need := range trait.needs {
			traits[need] = true
		}
		for seed := range (seeds() + 1) / 2 {
			t.Run(fmt.Sprint(trait.name, "/", seed), func(t *testing.T) { tryEachWay(t, seed, traits) })
		}
	}
	for seed := range seeds() {
		t.Run(fmt.Sprint("mixed/", seed), func(t *testing.T) { tryEachWay(t, seed, drawTraits(seed)) })
	}
}

// drawTraits draws about a quarter of the traits, a half, three quarters, or all.
func drawTraits(seed uint64) map[string]bool {
	r, traits := rand.New(rand.NewPCG(seed, 4)), map[string]bool{}
	for _, trait := range documentTraits {
		if r.Uint64N(4) > seed%4 {
			continue
		}
		traits[trait.name] = true
		for _, need := range trait.needs {
			traits[need] = true
		}
	}
	return traits
}

// A story is the edits of one document, and what it showed. The state to reach is that after the first few.
type story struct {
	seed   uint64
	traits map[string]bool
	edits  []uint64
	first  int
	shown  []map[string]string // at the start, and after each edit
	log    []string
	saved  []byte // the JSON of the state to reach
}

func tryEachWay(t *testing.T, seed uint64, traits map[string]bool) {
	t.Helper()
	r := rand.New(rand.NewPCG(seed, 5))
	s := &story{seed: seed, traits: traits, first: 4 + r.IntN(12)}
	d := s.start(t)
	s.shown = append(s.shown, d.show())
	for i := range s.first + 8 {
		if i == s.first {
			var err error
			s.saved, err = json.Marshal(d)
			require.NoError(t, err)
		}
		s.edits = append(s.edits, r.Uint64())
		s.check(t, i, "a plain edit", d.Graph().Batch(func() error {
			s.log = append(s.log, fmt.Sprintf("%3d: %s", i+1, strings.Join(d.edit(s.edits[i]), "; ")))
			return nil
		}))
		s.shown = append(s.shown, d.show())
	}
	t.Run("edits", s.byEdits)
	t.Run("load", s.byLoading)
	t.Run("load over another state", s.byLoadingOverAnother)
	t.Run("undo", s.byUndo)
	t.Run("redo", s.byRedo)
	t.Run("each step back and forth", s.byUndoAndRedoOfEach)
	t.Run("reopen", s.byReopening)
	t.Run("replica", s.asAReplica)
}

func (s *story) start(t *testing.T) *document {
	t.Helper()
	return newDocument(cellstest.New(t, cells.OnError(func(err error) { t.Error(err) })), s.seed, s.traits)
}

// check fails with the story so far, if there is an error.
func (s *story) check(t *testing.T, edits int, what string, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%s, after %d edits: %v\nseed %d, traits %q, the state to reach is after edit %d\n%s", what, edits, err,
			s.seed, slices.Sorted(maps.Keys(s.traits)), s.first, strings.Join(s.log[:min(edits+1, len(s.log))], "\n"))
	}
}

// expect holds d to what the story showed after so many edits.
func (s *story) expect(t *testing.T, edits int, what string, d *document) {
	t.Helper()
	var err error
	got, want := d.show(), s.shown[edits]
	for _, name := range slices.Sorted(maps.Keys(want)) {
		if got[name] != want[name] {
			err = errors.Join(err, fmt.Errorf("%s is %s, and by plain edits %s", name, got[name], want[name]))
		}
	}
	s.check(t, edits, what, err)
}

// play makes the story's edits from one count to another, each in a call of batch.
func (s *story) play(t *testing.T, d *document, from, to int, batch func(func() error) error) {
	t.Helper()
	s.expect(t, from, "on arrival", d)
	for i := from; i < to; i++ {
		s.check(t, i, "the next edit", batch(func() error { d.edit(s.edits[i]); return nil }))
		s.expect(t, i+1, "going on", d)
	}
}

// goOn checks that d has reached the state, and makes the further edits.
func (s *story) goOn(t *testing.T, d *document) {
	t.Helper()
	s.play(t, d, s.first, len(s.edits), d.Graph().Batch)
}

// stray makes edits that are not the story's, and returns a log of them.
func (s *story) stray(t *testing.T, d *document) (log string) {
	t.Helper()
	for i := range 1 + s.seed%7 {
		require.NoError(t, d.Graph().Batch(func() error {
			log += "\n     " + strings.Join(d.edit(s.edits[0]+1+i), "; ")
			return nil
		}), log)
		d.show()
	}
	return log
}

// byEdits checks the test itself: the same edits give the same values.
func (s *story) byEdits(t *testing.T) {
	d := s.start(t)
	s.play(t, d, 0, len(s.edits), d.Graph().Batch)
}

func (s *story) byLoading(t *testing.T) {
	d := s.start(t)
	s.check(t, s.first, "the load", json.Unmarshal(s.saved, d))
	s.goOn(t, d)
}

func (s *story) byLoadingOverAnother(t *testing.T) {
	d := s.start(t)
	d.show()
	t.Log("the edits before the load:", s.stray(t, d))
	s.check(t, s.first, "the load", json.Unmarshal(s.saved, d))
	s.goOn(t, d)
}

// withHistory returns a document in the state to reach, which its history marks as saved.
func (s *story) withHistory(t *testing.T) (*document, *undo.History) {
	t.Helper()
	d := s.start(t)
	h := undo.New(d)
	s.play(t, d, 0, s.first, d.Graph().Batch)
	require.NoError(t, h.MarkSaved())
	return d, h
}

// repeat takes steps in a history for as long as there are more.
func (s *story) repeat(t *testing.T, d *document, what string, step func() error, more func() bool) {
	t.Helper()
	for more() {
		s.check(t, s.first, what, step())
		d.show()
	}
}

func (s *story) byUndo(t *testing.T) {
	d, h := s.withHistory(t)
	t.Log("the edits to undo:", s.stray(t, d))
	s.repeat(t, d, "an undo", h.Undo, h.Modified)
	s.goOn(t, d)
}

func (s *story) byRedo(t *testing.T) {
	d, h := s.withHistory(t)
	s.repeat(t, d, "an undo", h.Undo, h.CanUndo)
	s.expect(t, 0, fmt.Sprintf("with all %d edits undone", s.first), d)
	s.repeat(t, d, "a redo", h.Redo, h.CanRedo)
	s.goOn(t, d)
}

func (s *story) byUndoAndRedoOfEach(t *testing.T) {
	d := s.start(t)
	h := undo.New(d)
	for i := range s.edits {
		require.NoError(t, h.MarkSaved())
		s.play(t, d, i, i+1, d.Graph().Batch)
		if !h.Modified() {
			s.expect(t, i, "with the next edit, which the history took for no step", d)
			continue
		}
		s.check(t, i, "the undo of the next edit", h.Undo())
		s.expect(t, i, "with the next edit undone", d)
		s.check(t, i, "the redo of the next edit", h.Redo())
		s.expect(t, i+1, "with the last edit redone", d)
	}
}

// A storedDocument is a document in a store.
type storedDocument struct {
	*document
	db     *store.DB
	update func(func() error) error
}

func (s *story) open(t *testing.T, on *server, edits int) storedDocument {
	t.Helper()
	d := s.start(t)
	db, err := store.Open(t.Context(), &link{server: on}, d)
	s.check(t, edits, "Open", err)
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	return storedDocument{d, db, func(fn func() error) error { return db.Update(t.Context(), fn) }}
}

// expectAlike compares what plain edits may keep and a store does not: a zone's name, and the type in an any.
func (s *story) expectAlike(t *testing.T, edits int, writer, other storedDocument) {
	t.Helper()
	exactly := func(d storedDocument) string {
		return fmt.Sprintf("%v, %v and a %T", d.Start.Get(), d.Memo.Get().At, d.Memo.Get().Extra)
	}
	if exactly(writer) != exactly(other) {
		s.check(t, edits, "the same rows", fmt.Errorf("the writer holds %s, and the other %s", exactly(writer), exactly(other)))
	}
}

func (s *story) byReopening(t *testing.T) {
	on := newServer()
	writer := s.open(t, on, 0)
	s.play(t, writer.document, 0, s.first, writer.update)
	require.NoError(t, writer.db.Close())
	again := s.open(t, on, s.first)
	s.expectAlike(t, s.first, writer, again)
	s.play(t, again.document, s.first, len(s.edits), again.update)
}

// asAReplica has one replica make the first edits. Then the two take turns.
func (s *story) asAReplica(t *testing.T) {
	on := newServer()
	writer, other := s.open(t, on, 0), s.open(t, on, 0)
	for i := range s.edits {
		if i >= s.first {
			writer, other = other, writer
		}
		s.play(t, writer.document, i, i+1, writer.update)
		s.check(t, i+1, "Sync", other.db.Sync(t.Context()))
		s.expect(t, i+1, "the replica that follows", other.document)
		s.expectAlike(t, i+1, writer, other)
	}
}
