package cellsvet

import "go/types"

// references returns the steps from a value of type t to the things in it through which a copy shares data.
func references(t types.Type) (parts []path) {
	switch t := core(t).(type) {
	case *types.Slice, *types.Map, *types.Chan, *types.Signature: // the last for an iterator
		return []path{""}
	case *types.Pointer:
		if isData(t.Elem()) {
			return []path{""}
		}
	case *types.Struct:
		for v := range t.Fields() {
			if inLibrary(v.Pkg()) && v.Name() == "Key" { // of a Change; see beginsWithKey
				continue
			}
			for _, part := range references(v.Type()) {
				parts = append(parts, field(v)+part)
			}
		}
	}
	return parts
}

// isData reports whether a pointer to a t points to plain data, and not to an object with a
// life of its own: one of the library's, a component, a struct of cells, or one with a lock.
func isData(t types.Type) bool {
	name := typeName(t)
	return (name == nil || !inLibrary(name.Pkg())) && !isLive(t)
}

// isLive reports whether t is a cell, a scope, a collection, a lock or an atomic, or a struct with such a field.
func isLive(t types.Type) bool {
	if name := typeName(t); name != nil {
		switch pkg := name.Pkg(); {
		case pkg.Path() == "sync", pkg.Path() == "sync/atomic":
			return true
		case inLibrary(pkg): // but a sheet.Value or a snapshot is data
			return isPointer(t) || types.IsInterface(t) || name.Name() == "Component"
		}
	}
	if s, ok := core(t).(*types.Struct); ok {
		for v := range s.Fields() {
			if isLive(v.Type()) {
				return true
			}
		}
	}
	return false
}

func isPointer(t types.Type) bool {
	_, ok := core(t).(*types.Pointer)
	return ok
}
