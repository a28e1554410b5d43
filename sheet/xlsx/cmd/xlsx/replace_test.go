package main

import (
	"io"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/sheet/xlsx/internal/xlsxtest"
)

func TestAWorkbookIsSavedWholeOrNotAtAll(t *testing.T) {
	save(t, map[string]xlsxtest.Book{"a.xlsx": xlsxtest.OfRows(`<row><c><v>2</v></c><c><f>A1*3</f><v>6</v></c></row>`)})
	assert.Empty(t, output(t, 0, "-set", "A1=3", "-o", "b.xlsx", "a.xlsx"))
	assert.Contains(t, output(t, 0, "-check", "b.xlsx"), "1 of 1 fully right")
	assert.Equal(t, "B1\t9\n", output(t, 0, "b.xlsx", "B1"))
	assert.Equal(t, "B1\t12\n", output(t, 0, "-set", "A1=4", "-o", "a.xlsx", "a.xlsx", "B1"))

	assert.Contains(t, output(t, 1, "-set", "A1==Other!A1", "-o", "a.xlsx", "a.xlsx"), "cannot save: S!A1")
	assert.Contains(t, output(t, 1, "-o", ".", "a.xlsx"), "not a regular file")
	assert.Contains(t, output(t, 2, "-check", "-o", "c.xlsx", "a.xlsx"), "cannot go with")
	assert.ErrorIs(t, replaceFile("a.xlsx", func(w io.Writer) error {
		_, err := io.WriteString(w, "half")
		require.NoError(t, err)
		return io.ErrShortWrite
	}), io.ErrShortWrite)

	assert.Equal(t, "B1\t12\n", output(t, 0, "a.xlsx", "B1"))
	files, err := os.ReadDir(".")
	require.NoError(t, err)
	assert.Len(t, files, 2)
}
