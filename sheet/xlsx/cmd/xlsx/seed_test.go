package main

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cells/cells/sheet/xlsx/internal/xlsxtest"
)

func TestASeedDrawsButNotInACheck(t *testing.T) {
	save(t, map[string]xlsxtest.Book{"a.xlsx": {
		Sheets:   []xlsxtest.Sheet{{Name: "In", Rows: `<row><c><f>roll(1)</f><v>1</v></c></row>`}},
		Settings: `<definedNames><definedName name="roll">_xlfn.LAMBDA(_xlpm.n,RANDBETWEEN(1,_xlpm.n))</definedName></definedNames>`,
	}})
	assert.Equal(t, "A1\t1\n", output(t, 0, "-seed", "7", "a.xlsx", "A1"))
	assert.Contains(t, output(t, 0, "-seed", "7", "-check", "a.xlsx"), "1 unsupported")
	assert.Contains(t, output(t, 2, "-seed", "x", "a.xlsx"), "whole number")
}
