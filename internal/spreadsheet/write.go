package spreadsheet

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/cells/cells/sheet"
	"github.com/cells/cells/undo"
)

// These are in bytes. The first holds the longest formula.
const maxInput, maxPaste = 32 << 10, 16 << 20

var (
	errLargeInput = fmt.Errorf("a cell holds at most %d bytes", maxInput)
	errLargePaste = fmt.Errorf("a paste holds at most %d bytes", maxPaste)
)

// edit enters the body of the request in a cell of the grid.
func (s *server) edit(w http.ResponseWriter, r *http.Request, g *grid) {
	var last place
	s.model.Graph().View(func() { last = place{g.rows, g.columns} })
	row, col, err := sheet.RowCol(r.PathValue("addr"))
	if err != nil || row > last.Row || col > last.Col {
		refuse(w, http.StatusNotFound, "the grid runs from A1 to "+last.String())
		return
	}
	input, err := readBody(w, r, maxInput, errLargeInput)
	if err != nil {
		answer(w, err)
		return
	}
	at := place{row, col}
	answer(w, s.model.enter(g, at.area(), []edit{{at.String(), entry{Input: string(input)}}}))
}

// fill enters the clip in the body of the request all over an area.
func (s *server) fill(w http.ResponseWriter, r *http.Request, g *grid, a area) {
	edits, err := readEdits(w, r, a)
	if err != nil {
		answer(w, err)
		return
	}
	answer(w, s.model.enter(g, a, edits))
}

func (s *server) clear(w http.ResponseWriter, _ *http.Request, g *grid, a area) {
	answer(w, s.model.clear(g, a))
}

// travel undoes or redoes a step, if there is one. The answer has no body, and its header Edited says where the step was.
func travel(step func() (site, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		at, err := step()
		if err != nil && !errors.Is(err, undo.ErrEmpty) {
			refuse(w, http.StatusConflict, err.Error())
			return
		}
		if err == nil {
			where, _ := json.Marshal(at) // it is only numbers
			w.Header().Set("Edited", string(where))
		}
		w.WriteHeader(http.StatusNoContent)
	}
}

func readEdits(w http.ResponseWriter, r *http.Request, a area) ([]edit, error) {
	body, err := readBody(w, r, maxPaste, errLargePaste)
	if err != nil {
		return nil, err
	}
	var c clip
	if err := json.Unmarshal(body, &c); err != nil {
		return nil, err
	}
	return c.over(a)
}

func readBody(w http.ResponseWriter, r *http.Request, limit int64, tooLarge error) ([]byte, error) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, limit))
	if errors.As(err, new(*http.MaxBytesError)) {
		return nil, tooLarge
	}
	return body, err
}

// answer says how an edit ended.
func answer(w http.ResponseWriter, err error) {
	var syntax *sheet.SyntaxError
	switch {
	case err == nil:
		w.WriteHeader(http.StatusNoContent)
	case errors.As(err, &syntax):
		reply(w, http.StatusUnprocessableEntity, refusal{syntax.Reason, syntax.Position, syntax.Cell})
	case errors.Is(err, errLargeInput), errors.Is(err, errLargePaste):
		refuse(w, http.StatusRequestEntityTooLarge, err.Error())
	default:
		refuse(w, http.StatusBadRequest, err.Error())
	}
}
