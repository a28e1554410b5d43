package state

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A Pass is a part of a batch in which the state of a [Mirror] may change.
type Pass struct {
	mirror      *Mirror
	changed     map[Leaf]*trail
	young, gone map[Leaf]address // the leaves of the entries that have come, and gone
}

// A trail is how a leaf has changed.
type trail struct {
	at     address
	deltas []Delta // oldest first; only one, unless it is a structure
}

// Open calls fn with a new pass. The caller is in a batch, and any failure must undo that.
func (m *Mirror) Open(fn func(*Pass) error) error {
	m.pass = &Pass{m, make(map[Leaf]*trail), make(map[Leaf]address), make(map[Leaf]address)}
	defer func() {
		if m.pass = nil; len(m.unsaved) == 0 { // a map that has been large is slow to walk for ever
			m.unsaved = make(map[Leaf]address)
		}
	}()
	return fn(m.pass)
}

// InPass reports whether a pass is open.
func (m *Mirror) InPass() bool { return m.pass != nil }

func (p *Pass) note(leaf Leaf, at address, delta Delta) {
	if t := p.changed[leaf]; t == nil {
		p.changed[leaf] = &trail{at, []Delta{delta}}
	} else if leaf.Kind() == Structure {
		t.deltas = append(t.deltas, delta)
	}
}

// hasRows reports whether a leaf has been saved, and is still there.
func (p *Pass) hasRows(leaf Leaf) bool {
	_, gone := p.gone[leaf]
	_, unsaved := p.mirror.unsaved[leaf]
	return !gone && !unsaved
}

// Edits returns the rows that the pass has changed in the leaves that had rows before. Call it once.
func (p *Pass) Edits() (rows []Row, err error) {
	for leaf := range p.changed {
		leaf.Cell().Settle() // a lazy rule; this may add to the others
	}
	for leaf, t := range p.changed {
		if p.hasRows(leaf) {
			if rows, err = appendRows(rows, leaf, t.at, t.deltas); err != nil {
				return nil, err
			}
		}
	}
	return rows, nil
}

// Changes returns all that is to be written, in order of key: first the keys with
// some prefixes are to be removed, and then the rows set. Call it once, in place of Edits.
func (p *Pass) Changes() (prefixes []string, rows []Row, err error) {
	if rows, err = p.Edits(); err != nil {
		return nil, nil, err
	}
	for leaf, at := range p.mirror.unsaved {
		if rows, err = appendRows(rows, leaf, at, nil); err != nil {
			return nil, nil, err
		}
	}
	// A new entry must not inherit what a program without its view has left behind.
	for _, at := range slices.AppendSeq(slices.Collect(maps.Values(p.gone)), maps.Values(p.young)) {
		prefix, err := at.prefix()
		if err != nil {
			return nil, nil, fmt.Errorf("cannot save the key %v: %w", at.key, err)
		}
		prefixes = append(prefixes, prefix)
	}
	slices.Sort(prefixes)
	outermost := prefixes[:0]
	for _, prefix := range prefixes {
		if n := len(outermost); n == 0 || !strings.HasPrefix(prefix, outermost[n-1]) {
			outermost = append(outermost, prefix)
		}
	}
	slices.SortFunc(rows, byKey)
	return outermost, rows, nil
}

func appendRows(rows []Row, leaf Leaf, at address, since []Delta) ([]Row, error) {
	head, err := at.text()
	if err == nil {
		err = leaf.Save(since, func(item string, value []byte) {
			key := head
			if item != "" {
				key += "/" + item
			}
			rows = append(rows, Row{key, value})
		})
	}
	if err != nil {
		return nil, fmt.Errorf("cannot save %s: %w", cmp.Or(head, leaf.Cell().Blame()), err)
	}
	return rows, nil
}

// ErrPartial means that an entry went and came back on the way to a state, so only all the rows can bring that.
var ErrPartial = errors.New("a component was made anew, and its rows are not among those that changed")

// LoadAll is Load for all the rows that there are.
func (p *Pass) LoadAll(rows []Row) error {
	p.mirror.forgetRows()
	_, err := p.load(rows)
	return err
}

// Load sets what the rows say, which are in order of key. It returns the key of one that nothing has taken, if there is any.
func (p *Pass) Load(rows []Row) (stray string, err error) {
	if stray, err = p.load(rows); err != nil {
		return "", err
	}
	emptied := make(map[address]bool, len(p.gone))
	for _, at := range p.gone {
		emptied[at] = true
	}
	for leaf, at := range p.young {
		if _, unsaved := p.mirror.unsaved[leaf]; unsaved && emptied[at] {
			return "", ErrPartial
		}
	}
	return stray, nil
}

// load goes in rounds, as a component can be set only once its key has settled.
func (p *Pass) load(rows []Row) (stray string, err error) {
	g, loaded := p.mirror.graph, make(map[Leaf]bool)
	for range maxRounds {
		round := p.plan(rows, loaded)
		if !round.news {
			return round.stray, g.Update(round.relearn)
		}
		if err := g.Update(round.write); err != nil {
			return "", err
		}
		for _, part := range round.parts {
			if loaded[part.leaf] = true; part.rows != nil && part.rows[0].Key == "" {
				p.mirror.setUnsaved(part.leaf, address{}, false)
			}
		}
	}
	return "", errRestless
}

// A round is the writes of one instant of a load.
type round struct {
	parts []*part
	news  bool   // one is for a leaf that has not had its rows
	stray string // the key of a row that is for no leaf
}

// A part is what one leaf is to take.
type part struct {
	leaf Leaf
	key  string // of the first row
	rows []Row  // by item
	was  Delta  // in place of rows, for a rule that is to stay as it was
}

// plan includes the rules in each round, or that might recompute them.
func (p *Pass) plan(rows []Row, loaded map[Leaf]bool) (r round) {
	parts := make(map[Leaf]*part)
	for _, row := range rows {
		leaf, item := p.mirror.root.find(row.Key)
		if leaf == nil && row.Value != nil {
			r.stray = row.Key
		}
		if leaf == nil || loaded[leaf] && leaf.Kind() != Rule {
			continue
		}
		if parts[leaf] == nil {
			parts[leaf] = &part{leaf: leaf, key: row.Key}
			if item != "" || row.Value != nil { // or it is going, with its entry
				r.parts, r.news = append(r.parts, parts[leaf]), r.news || !loaded[leaf]
			}
		}
		parts[leaf].rows = append(parts[leaf].rows, Row{item, row.Value})
	}
	for leaf, t := range p.changed {
		if leaf.Kind() == Rule && parts[leaf] == nil && p.hasRows(leaf) {
			r.parts, r.news = append(r.parts, &part{leaf: leaf, was: t.deltas[0]}), r.news || !loaded[leaf]
		}
	}
	return r
}

func (r round) write() error {
	for _, part := range r.parts {
		var err error
		if part.rows == nil {
			err = part.leaf.Restore(part.was)
		} else {
			err = part.leaf.Load(part.rows)
		}
		if err != nil {
			return fmt.Errorf("cannot load %s from the row %s: %w", part.leaf.Cell().Blame(), part.key, err)
		}
	}
	return nil
}

// relearn has the rules follow what they read in this state. Being set has left them with the sources of another.
func (r round) relearn() error {
	for _, part := range r.parts {
		if c := part.leaf.Cell(); !c.IsStale() {
			c.Relearn()
		}
	}
	return nil
}
