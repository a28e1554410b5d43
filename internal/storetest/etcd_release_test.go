package storetest

import (
	"encoding/json"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The file has the keys and values that release 6d59414 left in etcd. Never write it anew.
func TestEtcdRowsOfTheFirstReleaseOpenWholeAndTakeAnUpdate(t *testing.T) {
	t.Parallel()
	data, err := os.ReadFile("testdata/etcd-6d59414.json")
	require.NoError(t, err)
	var rows map[string]string
	require.NoError(t, json.Unmarshal(data, &rows))
	p := newPrefix(t)
	admin := connect(t, p.Endpoint)
	for key, value := range rows {
		_, err := admin.Put(t.Context(), key, value)
		require.NoError(t, err)
	}

	r := open(t, p.dial(t))
	const held = `{"Count":2,"Seats":{"9":"ada","4":"zoë \"z\""},"Log":[1,3],"Guests":["ada","a/b%",""],"Tabs":{"ada":{"entry":5,"wine":7},"a/b%":{"entry":5},"":{"entry":5}}}`
	require.Equal(t, held, r.text()) //nolint:testifylint // the order of the entries counts
	r.do(func() { r.count(); r.Guests.Remove("ada") })
	again := open(t, p.dial(t))
	assert.Equal(t, 3, again.Count.Get())
	assert.Equal(t, r.text(), again.text())
}
