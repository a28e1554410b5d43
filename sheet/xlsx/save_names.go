package xlsx

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/internal/formula"
	"github.com/cells/cells/sheet/xlsx/internal/file"
)

// saveNames removes and defines the names that have changed. It leaves tables to saveTables.
func (s *saver) saveNames() error {
	s.names = newTranslator(new(file.Workbook))
	s.names.sheets = s.sheets
	for _, n := range s.now.names {
		s.names.note(s.sheets[sheetKey(n.Sheet)], []file.Name{{Name: n.Name, Formula: n.Input}})
	}
	for _, n := range changedNames(s.was.names, s.now.names) {
		if err := s.removeName(n); err != nil {
			return nameError(n, err)
		}
	}
	for _, n := range changedNames(s.now.names, s.was.names) {
		if err := s.defineName(n); err != nil {
			return nameError(n, err)
		}
	}
	return nil
}

func nameError(n sheet.DefinedName, err error) error {
	return fmt.Errorf("the name %.40s: %w", n.Name, err)
}

// changedNames returns those that the others do not have just so.
func changedNames(names, others []sheet.DefinedName) []sheet.DefinedName {
	isOther := make(map[sheet.DefinedName]bool)
	for _, n := range others {
		isOther[n] = true
	}
	return slices.DeleteFunc(slices.Clone(names), func(n sheet.DefinedName) bool { return isOther[n] })
}

// removeName leaves a name that the book still has, so that it keeps its spelling and its comment.
func (s *saver) removeName(n sheet.DefinedName) error {
	scope := s.sheets[sheetKey(n.Sheet)]
	now, isDefined := s.names.definitions[scopedName{scope, n.Name}]
	switch wasTable, isTable := tableOf(n) != nil, now.Table() != nil; {
	case wasTable && !isTable:
		return errors.New("it is a table of the original, which cannot be removed")
	case isDefined && wasTable == isTable:
		return nil
	}
	return s.draft.SetName(scope, file.Name{Name: n.Name})
}

var likeR1C1 = regexp.MustCompile(`^(R\d*)?(C\d*)?$`)

func (s *saver) defineName(n sheet.DefinedName) error {
	switch {
	case likeR1C1.MatchString(n.Name):
		return errors.New("in Excel it would be a row or a column")
	case tableOf(n) != nil:
		return nil
	}
	scope := s.sheets[sheetKey(n.Sheet)]
	w := &speller{saver: s, sheet: scope, ownSheet: "!"}
	switch {
	case scope != nil:
		w.ownSheet = formula.QuoteSheet(scope.Name) + "!"
	case len(s.sheets) == 1:
		w.ownSheet = formula.QuoteSheet(s.sheets[sheetKey(s.now.sheets[0].name)].Name) + "!"
	}
	text, err := w.spell("=" + strings.TrimPrefix(strings.TrimSpace(n.Input), "="))
	if err != nil {
		return err
	}
	return s.draft.SetName(scope, file.Name{Name: n.Name, Formula: text})
}
