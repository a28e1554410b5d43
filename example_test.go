package cells_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/cells/cells"
)

func Example() {
	g := cells.New()
	price := cells.NewValue(g, 10)
	total := cells.NewRule(g, func() int { return 3 * price.Get() })
	cells.NewAction(g, func() { fmt.Println("total", total.Get()) })
	price.Set(20)
	// Output:
	// total 30
	// total 60
}

func ExampleBuild() {
	type Thermometer struct {
		cells.Component `json:"-"`
		C, F            *cells.WritableRule[float64]
	}
	t, err := cells.Build(cells.New(), func(t *Thermometer) {
		t.C = cells.NewWritableRule(t, 0, func(float64) float64 { return (t.F.Get() - 32) / 1.8 })
		t.F = cells.NewWritableRule(t, 32, func(float64) float64 { return t.C.Get()*1.8 + 32 })
		cells.NewAction(t, func() { fmt.Println(t.C.Get(), t.F.Get()) })
	})
	if err != nil {
		panic(err)
	}
	t.C.Set(100)
	fmt.Println(t.C.Name())
	// Output:
	// 0 32
	// 100 212
	// Thermometer.C
}

func ExampleGraph_Update() {
	g := cells.New()
	from, to := cells.NewValue(g, 100, cells.Named("from")), cells.NewValue(g, 0)
	cells.NewAction(g, func() { fmt.Println(from.Get(), to.Get()) })
	fmt.Println(g.Update(func() error {
		from.Set(70)
		to.Set(30)
		return nil
	}))
	fmt.Println(g.Update(func() error {
		from.Set(1)
		from.Set(2)
		return nil
	}))
	// Output:
	// 100 0
	// 70 30
	// <nil>
	// cells: conflict: from set to 1 and to 2 in one transaction; set it once, or use Modify
}

func ExampleGraph_Batch() {
	g := cells.New()
	stock := cells.NewValue(g, 3)
	cells.NewAction(g, func() { fmt.Println("stock", stock.Get()) })
	sellTwo := func() error {
		for range 2 {
			if stock.Get() == 0 { // it sees the sale before
				return errors.New("sold out")
			}
			stock.Set(stock.Get() - 1)
		}
		return nil
	}
	fmt.Println(g.Batch(sellTwo))
	fmt.Println(g.Batch(sellTwo), stock.Get())
	// Output:
	// stock 3
	// stock 1
	// <nil>
	// sold out 1
}

func ExampleGraph_View() {
	g := cells.New()
	x := cells.NewValue(g, 1)
	double := cells.NewRule(g, func() int { return 2 * x.Get() })
	go x.Set(2)
	g.View(func() { fmt.Println(double.Get() == 2*x.Get()) })
	// Output: true
}

func ExampleGraph_Untracked() {
	g := cells.New()
	message, user := cells.NewValue(g, "hello"), cells.NewValue(g, "guest")
	cells.NewAction(g, func() {
		text := message.Get()
		g.Untracked(func() { fmt.Println(user.Get()+":", text) })
	})
	user.Set("admin")
	message.Set("bye")
	// Output:
	// guest: hello
	// admin: bye
}

func ExampleGraph_Repeat() {
	g := cells.New()
	countdown := cells.NewRuleFrom(g, 3, func(prev int) int {
		if prev > 1 {
			g.Repeat()
		}
		return prev - 1
	}, cells.Optional())
	cells.NewAction(g, func() { fmt.Println(countdown.Get()) })
	// Output:
	// 2
	// 1
	// 0
}

func ExampleGraph_Poll() {
	g := cells.New()
	backlog := 0 // not a cell
	cells.NewAction(g, func() {
		g.Poll()
		fmt.Println("backlog", backlog)
	})
	backlog = 7
	cells.NewValue(g, 0).Set(1)
	// Output:
	// backlog 0
	// backlog 7
}

func ExampleGraph_RunScope() {
	g := cells.New()
	room := cells.NewValue(g, "lobby")
	cells.NewAction(g, func() {
		name := room.Get()
		fmt.Println("join", name)
		g.RunScope().OnDispose(func() { fmt.Println("leave", name) })
	})
	room.Set("kitchen")
	g.Dispose()
	// Output:
	// join lobby
	// leave lobby
	// join kitchen
	// leave kitchen
}

func ExampleNewComponent() {
	g := cells.New()
	unread := cells.NewValue(g, 1)
	badge := cells.NewComponent(g)
	cells.NewAction(badge, func() { fmt.Println("unread", unread.Get()) })
	badge.Dispose()
	unread.Set(2)
	// Output: unread 1
}

func ExampleValue_Modify() {
	g := cells.New()
	hits := cells.NewValue(g, 0)
	err := g.Update(func() error {
		hits.Modify(func(n int) int { return n + 1 })
		hits.Modify(func(n int) int { return n + 1 })
		return nil
	})
	fmt.Println(hits.Get(), err)
	// Output: 2 <nil>
}

func ExampleNewRuleFrom() {
	g := cells.New()
	reading := cells.NewValue(g, 3)
	peak := cells.NewRuleFrom(g, 0, func(prev int) int { return max(prev, reading.Get()) })
	reading.Set(9)
	reading.Set(4)
	fmt.Println(peak.Get())
	// Output: 9
}

func ExampleNewWritableRule() {
	g := cells.New()
	title := cells.NewValue(g, "First Post")
	slug := cells.NewWritableRule(g, "", func(string) string {
		return strings.ToLower(strings.ReplaceAll(title.Get(), " ", "-"))
	})
	cells.NewAction(g, func() { fmt.Println(slug.Get()) })
	slug.Set("hello")
	title.Set("Second Post")
	// Output:
	// first-post
	// hello
	// second-post
}

func ExampleNewReceiver() {
	g := cells.New()
	deposit := cells.NewReceiver(g, 0)
	balance := cells.NewRuleFrom(g, 0, func(prev int) int { return prev + deposit.Get() })
	deposit.Set(5)
	deposit.Set(5)
	fmt.Println(balance.Get(), deposit.Get())
	// Output: 10 0
}

func ExampleNewInbox() {
	g := cells.New()
	temperature, alerts := cells.NewValue(g, 20), cells.NewInbox[string](g)
	for _, limit := range []int{30, 40} {
		cells.NewAction(g, func() {
			if temperature.Get() > limit {
				alerts.Send(fmt.Sprint("over ", limit)) // with a receiver, the two would conflict
			}
		})
	}
	cells.Observe(g, alerts, func(c cells.Change[[]string]) { fmt.Printf("%q\n", c.New) })
	temperature.Set(45)
	fmt.Println(len(alerts.Get()))
	// Output:
	// ["over 30" "over 40"]
	// 0
}

func ExampleNewDiscrete() {
	g := cells.New()
	key := cells.NewReceiver(g, "")
	save := cells.NewDiscrete(g, false, func() bool { return key.Get() == "ctrl+s" })
	cells.Observe(g, save, func(cells.Change[bool]) { fmt.Println("saved") })
	for _, k := range []string{"a", "ctrl+s", "ctrl+s"} {
		key.Set(k)
	}
	// Output:
	// saved
	// saved
}

func ExampleNewConstraint() {
	g := cells.New()
	stock := cells.NewValue(g, 5)
	cells.NewConstraint(g, func() error {
		if stock.Get() < 0 {
			return errors.New("not enough in stock")
		}
		return nil
	}, cells.Named("stock check"))
	fmt.Println(stock.TrySet(-1))
	fmt.Println(stock.Get())
	// Output:
	// cells: constraint: stock check: not enough in stock
	// 5
}

func ExampleObserve() {
	g := cells.New()
	state := cells.NewValue(g, "idle")
	cells.Observe(g, state, func(c cells.Change[string]) { fmt.Printf("%+v\n", c) })
	state.Set("busy")
	// Output:
	// {Old: New:idle First:true}
	// {Old:idle New:busy First:false}
}

func ExampleConstant() {
	g := cells.New()
	tax := func(net, percent cells.Cell[int]) cells.Cell[int] {
		return cells.NewRule(g, func() int { return net.Get() * percent.Get() / 100 })
	}
	fmt.Println(tax(cells.NewValue(g, 50), cells.Constant(20)).Get())
	// Output: 10
}

func ExampleLazy() {
	g := cells.New()
	text := cells.NewValue(g, "one")
	words := cells.NewRule(g, func() int {
		fmt.Println("counting")
		return len(strings.Fields(text.Get()))
	}, cells.Lazy())
	text.Set("one two")
	text.Set("one two three")
	fmt.Println(words.Get(), words.Get())
	// Output:
	// counting
	// 3 3
}

func ExampleOptional() {
	g := cells.New()
	x := cells.NewValue(g, 1)
	trace := cells.NewAction(g, func() { fmt.Println("x is", x.Get()) }, cells.Optional())
	x.Set(2)
	trace.Activate()
	x.Set(3)
	// Output:
	// x is 2
	// x is 3
}

func ExampleEqual() {
	g := cells.New()
	host := cells.NewValue(g, "alpha", cells.Equal(strings.EqualFold))
	cells.NewAction(g, func() { fmt.Println("connect to", host.Get()) })
	host.Set("ALPHA")
	host.Set("beta")
	// Output:
	// connect to alpha
	// connect to beta
}

func ExampleOnError() {
	g := cells.New(cells.OnError(func(err error) { fmt.Println(err) }))
	people := cells.NewValue(g, 4)
	share := cells.NewRule(g, func() int { return 100 / people.Get() }, cells.Named("share"))
	people.Set(0)
	fmt.Println(people.Get(), share.Get())
	// Output:
	// cells: panic: share: runtime error: integer divide by zero
	// 4 25
}

func ExampleComponent_UnmarshalJSON() {
	type Box struct {
		cells.Component `json:"-"`
		Side            *cells.Value[int]
		Area            *cells.Rule[int]
	}
	box, err := cells.Build(cells.New(), func(b *Box) {
		b.Side = cells.NewValue(b, 1)
		b.Area = cells.NewRule(b, func() int { return b.Side.Get() * b.Side.Get() })
	})
	if err != nil {
		panic(err)
	}
	fmt.Println(json.Unmarshal([]byte(`{"Side": 3}`), box), box.Area)
	// Output: <nil> 9
}

func ExampleGraph_OnUndo() {
	g := cells.New()
	word, seen := cells.NewValue(g, "go"), map[string]int{}
	cells.NewRule(g, func() byte {
		w := word.Get()
		seen[w]++
		g.OnUndo(func() { delete(seen, w) })
		return w[0]
	})
	fmt.Println(word.TrySet("") != nil, seen)
	// Output: true map[go:1]
}

func ExampleOnReaders() {
	g := cells.New()
	feed := cells.NewValue(g, 0, cells.OnReaders(func(read bool) { fmt.Println("wanted:", read) }))
	cells.NewAction(g, func() { feed.Get() }).Dispose()
	// Output:
	// wanted: false
	// wanted: true
	// wanted: false
}

func ExamplePartOf() {
	g := cells.New()
	seats := cells.NewValue(g, 4, cells.StandsFor("Table", nil))
	cells.NewRule(g, func() int { return 100 / seats.Get() }, cells.PartOf(seats, "share"))
	fmt.Println(seats.TrySet(0))
	// Output: cells: panic: Table #1[share]: runtime error: integer divide by zero
}

func ExampleOnCycle() {
	g := cells.New()
	var wait *cells.Rule[string]
	stuck := cells.NewValue(g, false)
	hold := cells.NewRule(g, func() string {
		if stuck.Get() {
			return wait.Get()
		}
		return "free"
	}, cells.OnCycle("deadlock"))
	wait = cells.NewRule(g, func() string { return hold.Get() + " soon" }, cells.OnCycle("deadlock"))
	cells.NewAction(g, func() { fmt.Println(wait.Get()) })
	stuck.Set(true)
	stuck.Set(false)
	// Output:
	// free soon
	// deadlock
	// free soon
}

func ExampleGraph_WhatIf() {
	g := cells.New()
	count := cells.NewValue(g, 3)
	total := cells.NewRule(g, func() int { return 20 * count.Get() })
	cells.NewAction(g, func() { fmt.Println("bill:", total.Get()) })

	err := g.WhatIf(func() error { return count.TrySet(10) }, func() { fmt.Println("would be:", total.Get()) })
	fmt.Println("is:", total.Get(), err)
	// Output:
	// bill: 60
	// would be: 200
	// is: 60 <nil>
}

func ExampleNewParallelRule() {
	g := cells.New()
	text := cells.NewValue(g, "to be")
	words := cells.NewParallelRule(g, text.Get, strings.Fields)
	shout := cells.NewParallelRule(g, text.Get, strings.ToUpper)

	text.Set("or not to be") // the two functions run at once
	fmt.Println(len(words.Get()), shout.Get())
	// Output: 4 OR NOT TO BE
}

func ExampleGraph_Stats() {
	g := cells.New()
	n := cells.NewValue(g, 1)
	cells.NewRule(g, func() int { return 2 * n.Get() })
	n.Set(2)
	fmt.Printf("%+v\n", g.Stats())
	// Output: {Transactions:2 Failures:0 Runs:2 Live:1 Waited:0s}
}
