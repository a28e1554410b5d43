package store

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/base32"
	"encoding/binary"
	"slices"
	"strings"
)

// This file tells whether the rows that a replica holds are the rows that are stored.
//
// The digest of some rows is the sum of their hashes, so a change costs only what it touches.
// The ID of each change ends with the digest of all the rows after it. So any backend carries it.

// A digest has the hash of each row that a replica has seen. The zero digest is of no rows.
type digest struct {
	sum uint64
	top folder
}

// A folder has the rows whose keys begin with one prefix, by the rest of the key up to any slash.
type folder struct {
	hashes  map[string]uint64
	folders map[string]*folder
}

func digestOf(rows []Row) *digest {
	d := new(digest)
	d.apply(Change{Rows: rows})
	return d
}

// hashOf returns 0 for a removal.
func hashOf(r Row) uint64 {
	if r.Value == nil {
		return 0
	}
	text := make([]byte, 0, 256)
	text = binary.AppendUvarint(text, uint64(len(r.Key)))
	text = append(append(text, r.Key...), r.Value...)
	hash := sha256.Sum256(text)
	return binary.BigEndian.Uint64(hash[:])
}

// apply takes in a change.
func (d *digest) apply(c Change) {
	for _, prefix := range c.Clear {
		d.sum -= d.top.under(prefix).sum()
		d.top.clear(prefix)
	}
	for _, r := range c.Rows {
		hash := hashOf(r)
		d.sum += hash - d.top.hash(r.Key)
		d.top.set(r.Key, hash)
	}
}

// newID returns an ID for a change that is to come next.
func (d *digest) newID(c Change) string {
	sum := d.sum
	for _, prefix := range c.Clear {
		sum -= d.top.under(prefix).sum()
	}
	for _, r := range c.Rows {
		sum += hashOf(r)
		if !cleared(c.Clear, r.Key) {
			sum -= d.top.hash(r.Key)
		}
	}
	return rand.Text()[:randomLetters] + "-" + sumText(sum)
}

// randomLetters leaves an ID 26 bytes long, with a digest or without.
const randomLetters = 12

var letters = base32.StdEncoding.WithPadding(base32.NoPadding)

func sumText(sum uint64) string {
	return letters.EncodeToString(binary.BigEndian.AppendUint64(nil, sum))
}

// agrees reports whether these are the rows that a change has left. An ID with no digest agrees with any.
func (d *digest) agrees(id string) bool {
	if len(id) != 26 || id[randomLetters] != '-' {
		return true
	}
	return id[randomLetters+1:] == sumText(d.sum)
}

// cleared reports whether a key begins with one of the prefixes of a [Change].
func cleared(prefixes []string, key string) bool {
	i, found := slices.BinarySearch(prefixes, key)
	return found || i > 0 && strings.HasPrefix(key, prefixes[i-1])
}

// under returns the folder of a prefix that is empty or ends in a slash, or nil.
func (f *folder) under(prefix string) *folder {
	for f != nil && prefix != "" {
		var name string
		name, prefix, _ = strings.Cut(prefix, "/")
		f = f.folders[name]
	}
	return f
}

func (f *folder) hash(key string) uint64 {
	last := strings.LastIndexByte(key, '/') + 1
	if in := f.under(key[:last]); in != nil {
		return in.hashes[key[last:]]
	}
	return 0
}

func (f *folder) sum() (sum uint64) {
	if f == nil {
		return 0
	}
	for _, hash := range f.hashes {
		sum += hash
	}
	for _, inner := range f.folders {
		sum += inner.sum()
	}
	return sum
}

// set gives a row a hash, or removes it if that is 0.
func (f *folder) set(key string, hash uint64) {
	name, rest, nested := strings.Cut(key, "/")
	switch {
	case nested:
		f.edit(name, func(inner *folder) { inner.set(rest, hash) })
	case hash == 0:
		delete(f.hashes, name)
	case f.hashes == nil:
		f.hashes = map[string]uint64{strings.Clone(name): hash}
	default:
		f.hashes[strings.Clone(name)] = hash
	}
}

func (f *folder) clear(prefix string) {
	if prefix == "" {
		*f = folder{}
		return
	}
	name, rest, _ := strings.Cut(prefix, "/")
	f.edit(name, func(inner *folder) { inner.clear(rest) })
}

// edit calls fn with a folder in f, which is there only while it has rows.
func (f *folder) edit(name string, fn func(*folder)) {
	inner := f.folders[name]
	if inner == nil {
		if f.folders == nil {
			f.folders = make(map[string]*folder)
		}
		inner = new(folder)
		f.folders[strings.Clone(name)] = inner
	}
	fn(inner)
	if len(inner.hashes)+len(inner.folders) == 0 {
		delete(f.folders, name)
	}
}
