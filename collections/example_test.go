package collections_test

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
)

func ExampleMap() {
	g := cells.New()
	stock := collections.NewMap(g, map[string]int{"tea": 3})
	cells.NewAction(g, func() { fmt.Println(stock.Get("tea")) })
	stock.Set("jam", 1) // not what the action read
	stock.Delete("tea")
	// Output:
	// 3 true
	// 0 false
}

func ExampleSet() {
	g := cells.New()
	online := collections.NewSet(g, "ann")
	cells.NewAction(g, func() {
		if came, _ := online.Changes(); came != nil {
			fmt.Println("welcome", came)
		}
	})
	online.Add("bo", "ann", "cy")
	// Output: welcome [bo cy]
}

func ExampleList() {
	g := cells.New()
	queue := collections.NewList(g, "a", "b")
	cells.NewAction(g, func() {
		for _, s := range queue.Changes() {
			fmt.Printf("%+v gives %v\n", s, queue)
		}
	})
	queue.Insert(1, "x")
	// Output: {At:1 Removed:[] Inserted:[x]} gives [a x b]
}

func ExampleMapValues() {
	g := cells.New()
	prices, percent := collections.NewMap(g, map[string]int{"jam": 200, "tea": 300}), cells.NewValue(g, 100)
	sale := collections.MapValues(g, prices, func(_ string, cents int) int { return cents * percent.Get() / 100 })
	percent.Set(50)
	fmt.Println(sale, collections.Sum(g, sale))
	// Output: map[jam:100 tea:150] 250
}

func ExampleFilter() {
	g := cells.New()
	stock := collections.NewMap(g, map[string]int{"jam": 0, "tea": 3})
	out := collections.Filter(g, stock, func(_ string, n int) bool { return n == 0 })
	count := collections.Count(g, out)
	stock.Set("tea", 0)
	fmt.Println(count, out)
	// Output: 2 map[jam:0 tea:0]
}

func ExampleGroupBy() {
	g := cells.New()
	ages := collections.NewMap(g, map[string]int{"ann": 31, "bo": 45, "cy": 38})
	fmt.Println(collections.GroupBy(g, ages, func(_ string, age int) int { return age / 10 * 10 }))
	// Output: map[30:map[ann:31 cy:38] 40:map[bo:45]]
}

func ExampleSorted() {
	g := cells.New()
	times := collections.NewMap(g, map[string]int{"ann": 62, "bo": 59})
	board := collections.Sorted(g, times, cmp.Compare)
	cells.NewAction(g, func() { fmt.Println(board.At(0)) })
	times.Set("cy", 70)
	times.Set("ann", 58)
	// Output:
	// bo 59
	// ann 58
}

func ExampleReduce() {
	g := cells.New()
	load := collections.NewMap(g, map[string]int{"a": 20, "b": 90})
	worst := collections.Reduce(g, load, 0, func(a, b int) int { return max(a, b) })
	load.Delete("b")
	fmt.Println(worst)
	// Output: 20
}

func ExampleMap_Modify() {
	g := cells.New()
	votes := collections.NewMap[string, int](g, nil)
	err := g.Update(func() error {
		for _, name := range []string{"tea", "jam", "tea"} {
			votes.Modify(name, func(n int) int { return n + 1 })
		}
		return nil
	})
	fmt.Println(votes, err)
	// Output: map[tea:2 jam:1] <nil>
}

func ExampleComponents() {
	g := cells.New()
	rooms := collections.NewMap(g, map[string]int{"hall": 18})
	collections.Components(g, rooms, func(s cells.Scope, room string, degrees cells.Cell[int]) *cells.Action {
		s.OnDispose(func() { fmt.Println(room, "closed") })
		return cells.NewAction(s, func() { fmt.Println(room, degrees) })
	})
	rooms.Set("hall", 19)
	rooms.Delete("hall")
	// Output:
	// hall 18
	// hall 19
	// hall closed
}

func ExampleMap_Replace() {
	g := cells.New()
	pods := collections.NewMap(g, map[string]string{"api": "ready", "db": "starting"})
	cells.NewAction(g, func() {
		for _, c := range pods.Changes() {
			fmt.Println(c.Key, c.Kind)
		}
	})
	pods.Replace(map[string]string{"api": "ready", "db": "ready"})
	// Output: db changed
}

func ExampleView_SetEqual() {
	g := cells.New()
	tags := collections.NewMap(g, map[string][]string{"api": {"web"}})
	tags.SetEqual(slices.Equal)
	cells.NewAction(g, func() { fmt.Println(tags) })
	tags.Set("api", []string{"web"}) // no change
	// Output: map[api:[web]]
}

func ExampleIndex() {
	g := cells.New()
	pods := collections.NewMap(g, map[string][]string{"api": {"web", "prod"}})
	byLabel := collections.Index(g, pods, func(_ string, labels []string) []string { return labels })
	cells.NewAction(g, func() { fmt.Println(maps.Collect(byLabel.Lookup("canary"))) })
	pods.Set("db", []string{"prod"}) // another group, so the action does not run
	pods.Set("new", []string{"canary"})
	// Output:
	// map[]
	// map[new:[canary]]
}

func ExampleJoin() {
	g := cells.New()
	orders := collections.NewMap(g, map[int]string{1: "tea", 2: "jam"})
	prices := collections.NewMap(g, map[string]int{"tea": 3, "jam": 4})
	costs := collections.Join(g,
		collections.Index(g, orders, func(_ int, item string) []string { return []string{item} }),
		collections.Index(g, prices, func(item string, _ int) []string { return []string{item} }),
		func(_ string, price int) (int, bool) { return price, true })
	prices.Set("tea", 5)
	fmt.Println(costs)
	// Output: map[{1 tea}:5 {2 jam}:4]
}

func ExampleFlatMap() {
	g := cells.New()
	sites := collections.NewMap(g, map[string][]string{"shop": {"a.example", "b.example"}})
	siteOf := collections.FlatMap(g, sites, func(site string, hosts []string) iter.Seq2[string, string] {
		return func(yield func(string, string) bool) {
			for _, host := range hosts {
				if !yield(host, site) {
					return
				}
			}
		}
	})
	sites.Set("blog", []string{"b.example"}) // the first wins
	fmt.Println(siteOf)
	sites.Delete("shop")
	fmt.Println(siteOf)
	// Output:
	// map[a.example:shop b.example:shop]
	// map[b.example:blog]
}

func ExampleMerge() {
	g := cells.New()
	overrides, defaults := collections.NewMap[string, int](g, nil), collections.NewMap(g, map[string]int{"port": 80, "retries": 3})
	settings := collections.Merge(g, overrides, defaults)
	overrides.Set("port", 8080)
	fmt.Println(settings)
	// Output: map[port:8080 retries:3]
}

func ExampleWindow() {
	g := cells.New()
	laps, page := collections.NewMap(g, map[string]int{"ann": 61, "bob": 59, "cy": 64}), cells.NewValue(g, 0)
	shown := collections.Window(g, collections.Sorted(g, laps, cmp.Compare), func() (from, to int) {
		return 2 * page.Get(), 2*page.Get() + 2
	})
	fmt.Println(shown)
	page.Set(1)
	fmt.Println(shown)
	// Output:
	// map[bob:59 ann:61]
	// map[cy:64]
}

func ExampleSortedView_Moves() {
	g := cells.New()
	laps := collections.NewMap(g, map[string]int{"ann": 61, "bob": 59, "cy": 64})
	sorted := collections.Sorted(g, laps, cmp.Compare)
	cells.NewAction(g, func() {
		for _, m := range sorted.Moves() {
			fmt.Println(m.Key, "from", m.From, "to", m.To)
		}
	})
	laps.Set("cy", 58)
	// Output: cy from 2 to 0
}

func ExampleView_Snapshot() {
	g := cells.New()
	stock := collections.NewMap(g, map[string]int{"tea": 3})
	before := stock.Snapshot()
	stock.Set("tea", 2)
	fmt.Println(before.Get("tea"))
	fmt.Println(stock.Snapshot().Get("tea"))
	// Output:
	// 3 true
	// 2 true
}

func ExampleSet_Snapshot() {
	g := cells.New()
	online := collections.NewSet(g, "ann", "bo")
	before := online.Snapshot()
	online.Remove("ann")
	fmt.Println(slices.Collect(before.All()), online)
	// Output: [ann bo] [bo]
}

func ExampleSortedView_Snapshot() {
	g := cells.New()
	laps := collections.NewMap(g, map[string]int{"ann": 61, "bob": 59})
	board := collections.Sorted(g, laps, cmp.Compare).Snapshot()
	laps.Set("cy", 58)
	fmt.Println(board.At(0))
	// Output: bob 59
}

func ExampleIndexView_Snapshot() {
	g := cells.New()
	pods := collections.NewMap(g, map[string][]string{"api": {"web", "prod"}})
	byLabel := collections.Index(g, pods, func(_ string, labels []string) []string { return labels }).Snapshot()
	pods.Delete("api")
	fmt.Println(maps.Collect(byLabel.Lookup("prod")))
	// Output: map[api:[web prod]]
}

func ExampleSortedView_Search() {
	g := cells.New()
	laps := collections.NewMap(g, map[string]int{"ann": 61, "bob": 59, "cy": 64})
	sorted := collections.Sorted(g, laps, cmp.Compare)
	fmt.Println(sorted.Search(func(seconds int) bool { return seconds >= 60 }), "under a minute")
	// Output: 1 under a minute
}

func ExampleSortedView_From() {
	g := cells.New()
	laps := collections.NewMap(g, map[string]int{"ann": 61, "bob": 59, "cy": 64})
	for name, seconds := range collections.Sorted(g, laps, cmp.Compare).From(1) {
		fmt.Println(name, seconds)
	}
	// Output:
	// ann 61
	// cy 64
}

func ExampleSortedView_Rank() {
	g := cells.New()
	laps := collections.NewMap(g, map[string]int{"ann": 61, "bob": 59})
	sorted := collections.Sorted(g, laps, cmp.Compare)
	cells.NewAction(g, func() { fmt.Println(sorted.Rank("ann")) })
	laps.Set("ann", 58)
	// Output:
	// 1 true
	// 0 true
}

func ExampleIndexView_Group() {
	g := cells.New()
	pods := collections.NewMap(g, map[string][]string{"api": {"web"}})
	web := collections.Index(g, pods, func(_ string, labels []string) []string { return labels }).Group(g, "web")
	pods.Delete("api")
	fmt.Println(web)
	pods.Set("shop", []string{"web"})
	fmt.Println(web)
	// Output:
	// map[]
	// map[shop:[web]]
}

func ExampleSumBy() {
	g := cells.New()
	ages := collections.NewMap(g, map[string]int{"ann": 31, "bo": 45, "cy": 38})
	perDecade := collections.SumBy(g, ages, func(_ string, age int) (decade, count int) { return age / 10 * 10, 1 })
	fmt.Println(perDecade)
	ages.Delete("bo")
	fmt.Println(perDecade)
	// Output:
	// map[30:2 40:1]
	// map[30:2]
}

func ExampleReduceBy() {
	type bid struct {
		Lot   string
		Cents int
	}
	g := cells.New()
	bids := collections.NewMap(g, map[int]bid{1: {"vase", 500}, 2: {"vase", 700}, 3: {"rug", 200}})
	best := collections.ReduceBy(g, bids, func(_ int, b bid) (string, int) { return b.Lot, b.Cents }, func(a, b int) int { return max(a, b) })
	bids.Delete(2)
	fmt.Println(best)
	// Output: map[vase:500 rug:200]
}

func ExampleRequire() {
	g, errShort := cells.New(), errors.New("not enough in stock")
	stock := collections.NewMap(g, map[string]int{"tea": 3})
	collections.Require(g, stock, func(_ string, n int) error {
		if n < 0 {
			return errShort
		}
		return nil
	})
	err := g.Update(func() error {
		stock.Modify("tea", func(n int) int { return n - 5 })
		return nil
	})
	fmt.Println(errors.Is(err, errShort), stock)
	// Output: true map[tea:3]
}
