package file

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cells/cells/sheet/xlsx/internal/splice"
)

// dynamicMark returns the cm attribute that makes an array formula a dynamic one. It counts into
// the metadata of cells, whose entry names a type and a block of that type, and the block says so.
func (d *Draft) dynamicMark() string {
	if d.dynamic != "" {
		return d.dynamic
	}
	name := d.linked("sheetMetadata")
	if name == "" {
		name, _ = d.addLinked(d.main, "sheetMetadata", "metadata", "metadata", "")
	}
	root := d.root(name)
	kind, block := strconv.Itoa(dynamicType(root)), strconv.Itoa(dynamicBlock(root))
	entries := root.Ensure("cellMetadata", "futureMetadata")
	n := 1 + slices.IndexFunc(entries.Children(), func(entry *splice.Element) bool {
		record := entry.Child("rc")
		return record != nil && record.Get("t") == kind && record.Get("v") == block
	})
	if n == 0 {
		entry := entries.New("bk")
		entry.Append(entry.New("rc", "t", kind, "v", block))
		n = appendCounted(entries, entry)
	}
	d.dynamic = strconv.Itoa(n)
	return d.dynamic
}

const dynamicName = "XLDAPR"

func isForDynamic(e *splice.Element) bool { return e.Get("name") == dynamicName }

// dynamicType counts from 1.
func dynamicType(root *splice.Element) int {
	types := root.Ensure("metadataTypes")
	if i := slices.IndexFunc(types.Children(), isForDynamic); i >= 0 {
		return i + 1
	}
	kind := types.New("metadataType", "name", dynamicName, "minSupportedVersion", "120000")
	for attr := range strings.FieldsSeq("copy pasteAll pasteValues merge splitFirst rowColShift clearFormats clearComments assign coerce cellMeta") {
		kind.Set(attr, "1")
	}
	return appendCounted(types, kind)
}

// dynamicBlock counts from 0.
func dynamicBlock(root *splice.Element) int {
	if !slices.ContainsFunc(root.Children(), isForDynamic) {
		root.Insert(root.New("futureMetadata", "name", dynamicName), "metadataTypes", "metadataStrings", "mdxMetadata", "futureMetadata")
	}
	blocks := root.Children()[slices.IndexFunc(root.Children(), isForDynamic)]
	const properties = `fDynamic="1" fCollapsed="0"`
	for i, block := range blocks.All("bk") {
		if strings.Contains(block.String(), properties) {
			return i
		}
	}
	const space = "http://schemas.microsoft.com/office/spreadsheetml/2017/dynamicarray"
	block := blocks.New("bk")
	extension := block.Ensure("extLst").Append(block.New("ext", "uri", "{bdbb8cdc-fa1e-496e-a857-3c3f30c029c3}"))
	extension.SetChildren(splice.Document(fmt.Sprintf(`<xda:dynamicArrayProperties xmlns:xda=%q %s/>`, space, properties)).Children())
	return appendCounted(blocks, block) - 1
}
