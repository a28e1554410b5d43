package loss_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/big"
	"net"
	"net/netip"
	"net/url"
	"reflect"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/store/internal/loss"
)

type (
	secret struct{ n int }
	name   string
	user   struct{ ID int }
	team   struct{ ID int }
	member struct {
		user
		team
	}
	booking struct {
		time.Time
		Guest string
	}
	stay struct { // its Equal is its own, and its marshaler is not
		time.Time
		Guest string
	}
	careless struct{ A, b int }
	guarded  struct {
		sync.Mutex
		once sync.Once
		N    int
		Self *guarded `json:"-"`
	}
	cents   float64 // rounds
	mute    struct{ N int }
	folded  string // a key whose text is in lower case
	day     time.Time
	decimal struct{ digits, zeros int }
	money   struct{ amount *big.Rat }
	address struct{ *url.URL }
	tree    struct { // its unmarshaler fills in the parents
		Kids   []*tree
		parent *tree
	}
)

func (s stay) Equal(o stay) bool         { return s.Time.Equal(o.Time) }
func (c careless) Equal(o careless) bool { return c.A == o.A }

func (c cents) MarshalJSON() ([]byte, error)   { return fmt.Appendf(nil, "%.2f", float64(c)), nil }
func (m mute) MarshalJSON() ([]byte, error)    { return fmt.Appendf(nil, `{"count":%d}`, m.N), nil }
func (f *folded) UnmarshalText(b []byte) error { *f = folded(strings.ToLower(string(b))); return nil }

func (d day) MarshalText() ([]byte, error) { return time.Time(d).AppendFormat(nil, time.DateOnly), nil }
func (d *day) UnmarshalText(b []byte) error {
	t, err := time.Parse(time.DateOnly, string(b))
	*d = day(t)
	return err
}

func (d decimal) value() int                    { return d.digits * int(math.Pow10(d.zeros)) }
func (d decimal) Equal(o decimal) bool          { return d.value() == o.value() }
func (d decimal) MarshalJSON() ([]byte, error)  { return json.Marshal(d.value()) }
func (d *decimal) UnmarshalJSON(b []byte) error { return json.Unmarshal(b, &d.digits) }

func (m money) MarshalJSON() ([]byte, error)  { return json.Marshal(m.amount) }
func (m *money) UnmarshalJSON(b []byte) error { return json.Unmarshal(b, &m.amount) }

func (a address) MarshalText() ([]byte, error) { return []byte(a.String()), nil }
func (a *address) UnmarshalText(b []byte) (err error) {
	a.URL, err = url.Parse(string(b))
	return err
}

func (t *tree) UnmarshalJSON(b []byte) error {
	type plain tree
	err := json.Unmarshal(b, (*plain)(t))
	for _, kid := range t.Kids {
		kid.parent = t
	}
	return err
}

var noon = time.Date(2030, 1, 1, 12, 0, 0, 0, time.FixedZone("CET", 3600))

// check sends v through JSON, as a value of its own type.
func check(t *testing.T, v any) error {
	t.Helper()
	original, decoded := reflect.New(reflect.TypeOf(v)), reflect.New(reflect.TypeOf(v))
	original.Elem().Set(reflect.ValueOf(v))
	data, err := json.Marshal(original.Interface())
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(data, decoded.Interface()))
	return loss.Check(original.Interface(), decoded.Interface())
}

func TestWhatIsHarmlessPasses(t *testing.T) {
	locked, shared, family := &guarded{N: 1}, &user{1}, &tree{}
	locked.Self = locked
	locked.once.Do(locked.Lock)
	family.Kids = []*tree{{parent: family}, {parent: family}}
	for what, v := range map[string]any{
		"plain values":             map[int][]*user{1: {shared, shared, nil}},
		"unexported and not set":   secret{},
		"numbers in an any":        []any{1, int8(-2), uint(3), float32(0.1), 0.1, int64(1 << 60), uint64(1 << 63), json.Number("1.50"), time.Second},
		"large floats in an any":   []any{[]float64{1.2345678901234567e19, 1e300}, float32(1e20)},
		"typed values in an any":   []any{user{1}, shared, []int{1}, map[int]name{1: "a"}, []byte("hi"), name("a"), [2]bool{true}, noon, struct{ V any }{user{2}}},
		"nil in an any":            []any{nil, (*user)(nil), []int(nil), json.RawMessage("null")},
		"locks, and a cycle":       locked,
		"a cycle that comes back":  family,
		"a field that is filled":   &tree{Kids: []*tree{{}}},
		"zones and clock readings": []time.Time{noon, time.Now(), {}},
		"times as keys":            map[time.Time]int{noon: 1, noon.UTC(): 2, time.Now(): 3},
		"an embedded time alone":   booking{Time: noon},
		"a whole day":              day(time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)),
		"empty against nil": struct {
			S []int       `json:",omitempty"`
			M map[int]int `json:",omitempty"`
			P *[]int
		}{[]int{}, map[int]int{}, new([]int)},
		"raw JSON":           []json.RawMessage{[]byte(`{ "a": "<\u0062>", "n": 12345678901234567890 }`), nil},
		"raw JSON in an any": []any{json.RawMessage(`{"b": 1.0, "a": []}`)},
		"big.Int":            []*big.Int{new(big.Int), new(big.Int).Lsh(big.NewInt(-1), 100)},
		"big.Rat":            []*big.Rat{new(big.Rat), big.NewRat(4, 2), big.NewRat(1, 3)},
		"big.Float":          []*big.Float{new(big.Float), big.NewFloat(1.5), big.NewFloat(0.1)},
		"netip":              map[netip.Addr]netip.Prefix{netip.MustParseAddr("fe80::1%eth0"): netip.MustParsePrefix("10.0.0.0/8")},
		"net.IP":             []net.IP{{10, 0, 0, 1}, nil},
		"regexp":             regexp.MustCompile(`^a+(b|c)$`),
		"a URL":              address{&url.URL{Scheme: "https", Host: "shop.test", Path: "a b", User: url.User("ada")}},
		"its own Equal":      map[string]decimal{"a": {12, 2}},
		"a wrapped big.Rat":  money{new(big.Rat).SetInt64(2)},
		"nothing to round":   cents(1.25),
	} {
		assert.NoError(t, check(t, v), what)
	}
}

func TestWhatIsLostIsNamed(t *testing.T) {
	third := new(big.Float).SetPrec(200).SetRat(big.NewRat(1, 3))
	for _, c := range []struct {
		v    any
		want string
	}{
		{struct{ Lines []booking }{[]booking{{}, {}, {noon, "Ada"}}}, `.Lines[2].Guest is "Ada", but its JSON gives back ""; loss_test.booking has the JSON methods of the Time that it embeds`},
		{stay{noon, "Ada"}, `.Guest is "Ada"`},
		{[]any{booking{noon, "Ada"}}, `[0].Guest is "Ada"`},
		{member{user{1}, team{2}}, ".user.ID is 1, but its JSON gives back 0; if the JSON names of two fields clash"},
		{[]*secret{{}, {1}}, "[1].n is 1, but its JSON gives back 0; the field n of loss_test.secret is not exported"},
		{[]any{secret{1}}, "the field n of loss_test.secret is not exported"},
		{[]any{errors.New("no")}, "the field s of errors.errorString is not exported"},
		{struct{ v any }{0}, ".v is 0, but its JSON gives back nothing"},
		{struct{ f func() }{func() {}}, ".f is a func(), but its JSON gives back nil"},
		{careless{1, 2}, "the field b of loss_test.careless is not exported"},
		{url.URL{User: url.User("ada")}, "the field username of url.Userinfo is not exported"},
		{map[string]any{"id": int64(1<<53 + 1)}, `["id"] is 9007199254740993, but its JSON gives back 9007199254740992; an any keeps`},
		{[]any{[]int64{1152921504606847000}}, "[0][0] is 1152921504606847000, but its JSON gives back 1152921504606846976"},
		{[]any{uint64(math.MaxUint64)}, "each number as a float64"},
		{[]any{json.Number("0.12345678901234567890123")}, `[0] is "0.12345678901234567890123"`},
		{[]any{json.RawMessage("9007199254740993")}, "[0]"},
		{[]any{big.NewInt(1<<53 + 1)}, "[0]"},
		{cents(1.256), "the value is 1.256, but its JSON gives back 1.26; make the marshaler and unmarshaler of loss_test.cents"},
		{mute{1}, ".N is 1, but its JSON gives back 0; make the marshaler and unmarshaler of loss_test.mute"},
		{day(noon), "make the marshaler and unmarshaler of loss_test.day"},
		{third, "big.Float"},
		{regexp.MustCompilePOSIX("a|ab"), "regexp.Regexp"},
		{noon.In(time.FixedZone("LMT", 3208)), "convert the time to UTC"},
		{map[folded]int{"a": 1, "A": 2}, "of length 2, but its JSON gives back a map[loss_test.folded]int of length 1; use keys"},
		{map[folded]int{"A": 1}, `["A"] is 1, but its JSON gives back nothing; use keys`},
		{map[day]int{day(noon): 1}, "[2030-01-01] is 1, but its JSON gives back nothing; use keys"},
	} {
		assert.ErrorContains(t, check(t, c.v), c.want, "%T", c.v)
	}
}

func TestTheUsualValueCostsNoAllocation(t *testing.T) {
	type row struct {
		Name string
		At   time.Time
		Tags []int
		Note any
	}
	a, b := &row{"a", noon, []int{1, 2}, 1}, &row{"a", noon.UTC(), []int{1, 2}, 1.0}
	var err error
	assert.Zero(t, testing.AllocsPerRun(10, func() { err = loss.Check(a, b) }))
	assert.NoError(t, err)
}
