package file

import "fmt"

// The limits of a file. They bound the time and memory that one can take.
const (
	maxBytes    = 64 << 20
	maxUnzipped = 256 << 20
	maxOutline  = 8 << 20   // the part that lists the sheets and names
	maxText     = 128 << 20 // in all the cells, with what they share counted for each
	maxCells    = 2_000_000
	maxSheets   = 2_000
	maxNames    = 20_000

	// Past these a file still opens, with fewer formats.
	maxStyles           = 1 << 16 // more than Excel allows
	maxBlanks           = 500_000 // empty cells and whole rows that have a format
	maxFormattedColumns = 256     // in a sheet, as a file often gives all 16,384 the same

	maxToken = 1 << 20 // of XML: a tag, or a run of text
	maxDepth = 64      // of XML
)

// A quota is what is left under a limit.
type quota struct {
	used, limit uint64
	unit        string
}

func (q *quota) take(n uint64) error {
	if n > q.limit-q.used {
		return tooLarge(q.limit, q.unit)
	}
	q.used += n
	return nil
}

func tooLarge(limit uint64, unit string) error {
	if limit%(1<<20) == 0 {
		return fmt.Errorf("the workbook is too large: it has more than %d MiB %s", limit>>20, unit)
	}
	return fmt.Errorf("the workbook is too large: it has more than %d %s", limit, unit)
}
