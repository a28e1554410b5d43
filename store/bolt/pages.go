package bolt

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/fnv"
	"io"
	"math"

	"github.com/cells/cells/store"
)

// This file reads version 2 of bbolt's file format. bbolt has checksums only on its two meta pages, and trusts the
// rest: a wrong count drops rows, a wrong link loops for ever, and a wrong list of free pages has rows overwritten.
// Its own Tx.Check is no help, as it follows the same links, on a goroutine whose panic nobody can catch.

const (
	// A page begins with its number (8 bytes), kind (2), count of elements (2) and count of further pages (4).
	kindAt, countAt, overflowAt, headerSize  = 8, 10, 12, 16
	branchPage, leafPage, metaPage, freePage = 0x01, 0x02, 0x04, 0x10

	elementSize = 16 // in a branch or a leaf
	bucketSize  = 16 // its root page and its sequence; with no root page, a leaf follows
	bucketFlag  = 0x01

	// These are in a meta page.
	magicAt, versionAt, pageSizeAt                = 16, 20, 24
	rootAt, freeAt, pagesAt, txAt, sumAt, metaEnd = 32, 48, 56, 64, 72, 80

	newPages, lastEmptyTx = 4, 1 // of a file that has had no commit
)

var native = binary.NativeEndian

func checksum(meta []byte) uint64 {
	hash := fnv.New64a()
	_, _ = hash.Write(meta[magicAt:sumAt]) // it cannot fail
	return hash.Sum64()
}

// newFile returns what bbolt writes to an empty file.
func newFile(pageSize int) []byte {
	file := make([]byte, newPages*pageSize)
	for id, kind := range [newPages]uint16{metaPage, metaPage, freePage, leafPage} {
		page := file[id*pageSize:]
		native.PutUint64(page, uint64(id))
		native.PutUint16(page[kindAt:], kind)
		if kind == metaPage {
			native.PutUint32(page[magicAt:], 0xED0CDAED)
			native.PutUint32(page[versionAt:], 2)
			native.PutUint32(page[pageSizeAt:], uint32(pageSize))
			native.PutUint64(page[rootAt:], 3)
			native.PutUint64(page[freeAt:], 2)
			native.PutUint64(page[pagesAt:], newPages)
			native.PutUint64(page[txAt:], uint64(id))
			native.PutUint64(page[sumAt:], checksum(page))
		}
	}
	return file
}

// A survey visits each page of a file at most once.
type survey struct {
	file     io.ReaderAt
	pageSize uint64
	claimed  []bool // by page
}

// checkPages returns nil if the pages of a file form trees that bbolt can safely read and change.
func checkPages(file io.ReaderAt, size int64, pageSize int) error {
	meta, err := lastMeta(file, pageSize)
	if err != nil {
		return err
	}
	pages := native.Uint64(meta[pagesAt:])
	if pages > uint64(size)/uint64(pageSize) {
		return fmt.Errorf("%w: it has been cut short, to %d of its %d bytes", store.ErrFormat, size, pages*uint64(pageSize))
	}
	s := &survey{file, uint64(pageSize), make([]bool, pages)}
	if err := s.freeList(native.Uint64(meta[freeAt:])); err != nil {
		return err
	}
	return s.tree(native.Uint64(meta[rootAt:]), new(order))
}

// lastMeta returns the meta page that bbolt goes by. One that is spoilt passes for a commit that never ended.
func lastMeta(file io.ReaderAt, pageSize int) (last []byte, err error) {
	sound := 0
	for id := range 2 {
		meta := make([]byte, metaEnd)
		if _, err := file.ReadAt(meta, int64(id*pageSize)); err != nil {
			return nil, err
		}
		if checksum(meta) != native.Uint64(meta[sumAt:]) {
			continue
		}
		sound++
		if last == nil || native.Uint64(meta[txAt:]) > native.Uint64(last[txAt:]) {
			last = meta
		}
	}
	if sound == 0 || sound == 1 && native.Uint64(last[txAt:]) <= lastEmptyTx {
		return nil, damaged("it has lost the meta page that leads to its rows")
	}
	return last, nil
}

func (s *survey) claim(id uint64) error {
	if id < 2 || id >= uint64(len(s.claimed)) || s.claimed[id] {
		return damaged("page %d is used twice, or is out of range", id)
	}
	s.claimed[id] = true
	return nil
}

// read claims a page and those that it runs on to, and returns them.
func (s *survey) read(id uint64) ([]byte, error) {
	if err := s.claim(id); err != nil {
		return nil, err
	}
	page := make([]byte, s.pageSize)
	if _, err := s.file.ReadAt(page, int64(id*s.pageSize)); err != nil {
		return nil, err
	}
	if native.Uint64(page) != id {
		return nil, damaged("page %d has been overwritten", id)
	}
	more := uint64(native.Uint32(page[overflowAt:]))
	if more == 0 {
		return page, nil
	}
	for n := range more {
		if err := s.claim(id + 1 + n); err != nil {
			return nil, err
		}
	}
	page = make([]byte, (1+more)*s.pageSize)
	_, err := s.file.ReadAt(page, int64(id*s.pageSize))
	return page, err
}

func (s *survey) freeList(id uint64) error {
	if id == math.MaxUint64 { // the file keeps none
		return nil
	}
	page, err := s.read(id)
	if err != nil {
		return err
	}
	count, ids := uint64(native.Uint16(page[countAt:])), page[headerSize:]
	if count == math.MaxUint16 {
		count, ids = native.Uint64(ids), ids[8:]
	}
	if native.Uint16(page[kindAt:]) != freePage || count > uint64(len(ids)/8) {
		return damaged("page %d is not a list of free pages", id)
	}
	for n := range count {
		if err := s.claim(native.Uint64(ids[8*n:])); err != nil {
			return err
		}
	}
	return nil
}

// An order checks that the keys of one bucket rise.
type order struct {
	last     []byte
	inBranch bool // the last was in a branch, so the next may be the same
}

func (o *order) accepts(key []byte, inBranch bool) bool {
	sign := bytes.Compare(key, o.last)
	ok := sign > 0 || sign == 0 && o.inBranch
	o.last, o.inBranch = key, inBranch
	return ok
}

func (s *survey) tree(id uint64, keys *order) error {
	page, err := s.read(id)
	if err != nil {
		return err
	}
	return s.node(id, page, keys)
}

// node checks a branch or a leaf, which is in the page with that number, and all under it.
func (s *survey) node(id uint64, page []byte, keys *order) error {
	kind, count := native.Uint16(page[kindAt:]), uint64(native.Uint16(page[countAt:]))
	isBranch, isRoot := kind == branchPage, keys.last == nil
	// The keys and values follow the elements with no gap, so a wrong count or length shows.
	next := headerSize + count*elementSize
	if !isBranch && kind != leafPage || count == 0 && (isBranch || !isRoot) || next > uint64(len(page)) {
		return damaged("page %d has a wrong header", id)
	}
	for n := range count {
		at := headerSize + n*elementSize
		e := elementOf(page[at:], kind)
		end := next + e.keySize + e.valueSize
		if at+e.offset != next || end > uint64(len(page)) {
			return damaged("page %d has a wrong count or length", id)
		}
		key, value := page[next:next+e.keySize], page[next+e.keySize:end]
		next = end
		var err error
		switch inOrder := keys.accepts(key, isBranch); {
		case !inOrder:
			err = damaged("page %d has a key out of order", id)
		case isBranch:
			err = s.tree(e.child, keys)
		case e.isBucket:
			err = s.bucket(id, value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

type element struct {
	offset, keySize, valueSize uint64 // the offset is from the element to its key
	child                      uint64
	isBucket                   bool
}

func elementOf(data []byte, kind uint16) element {
	word := func(n int) uint64 { return uint64(native.Uint32(data[4*n:])) }
	if kind == branchPage {
		return element{offset: word(0), keySize: word(1), child: native.Uint64(data[8:])}
	}
	return element{isBucket: word(0)&bucketFlag != 0, offset: word(1), keySize: word(2), valueSize: word(3)}
}

func (s *survey) bucket(id uint64, value []byte) error {
	switch {
	case len(value) == bucketSize:
		return s.tree(native.Uint64(value), new(order))
	case len(value) < bucketSize+headerSize, native.Uint64(value) != 0, native.Uint16(value[bucketSize+kindAt:]) != leafPage:
		return damaged("page %d has a wrong bucket", id)
	}
	return s.node(id, value[bucketSize:], new(order))
}
