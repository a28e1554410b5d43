package main

import "github.com/cells/cells"

// Rules and values are held by their own types, as the fields of a component are.

func plusOne(g *cells.Graph, x *cells.Value[int], opts ...cells.Option) *cells.Rule[int] {
	return cells.NewRule(g, func() int { return x.Get() + 1 }, opts...)
}

func extend(g *cells.Graph, end *cells.Rule[int], n int, opts ...cells.Option) *cells.Rule[int] {
	for range n {
		behind := end
		end = cells.NewRule(g, func() int { return behind.Get() + 1 }, opts...)
	}
	return end
}

func watch(g *cells.Graph, rules ...*cells.Rule[int]) (seen []int) {
	seen = make([]int, len(rules))
	for i, rule := range rules {
		place := &seen[i]
		cells.NewAction(g, func() { *place = rule.Get() })
	}
	return seen
}

func start() (*cells.Graph, *cells.Value[int]) {
	g := cells.New()
	return g, cells.NewValue(g, 0)
}

// A shape adds rules and actions to one value, and gives opts to every rule.
type shape func(g *cells.Graph, x *cells.Value[int], opts ...cells.Option) (seen []int)

func overOneValue(s shape, opts ...cells.Option) build {
	return func() (func(int), []int) {
		g, x := start()
		return x.Set, s(g, x, opts...)
	}
}

func single(g *cells.Graph, x *cells.Value[int], opts ...cells.Option) []int {
	return watch(g, plusOne(g, x, opts...))
}

func chain(g *cells.Graph, x *cells.Value[int], opts ...cells.Option) []int {
	return watch(g, extend(g, plusOne(g, x, opts...), size-1, opts...))
}

func spread(g *cells.Graph, x *cells.Value[int], opts ...cells.Option) (rules []*cells.Rule[int]) {
	for range size {
		rules = append(rules, plusOne(g, x, opts...))
	}
	return rules
}

func fanOut(g *cells.Graph, x *cells.Value[int], opts ...cells.Option) []int {
	return watch(g, spread(g, x, opts...)...)
}

func diamond(g *cells.Graph, x *cells.Value[int], opts ...cells.Option) []int {
	rules := spread(g, x, opts...)
	return watch(g, cells.NewRule(g, func() (sum int) {
		for _, rule := range rules {
			sum += rule.Get()
		}
		return sum
	}, opts...))
}

var (
	cellsSingle      = overOneValue(single)
	cellsChain       = overOneValue(chain)
	cellsFanOut      = overOneValue(fanOut)
	cellsDiamond     = overOneValue(diamond)
	cellsLazyChain   = overOneValue(chain, cells.Lazy())
	cellsLazyFanOut  = overOneValue(fanOut, cells.Lazy())
	cellsLazyDiamond = overOneValue(diamond, cells.Lazy())
)

func cellxLayer(g *cells.Graph, a, b, c, d *cells.Rule[int]) []*cells.Rule[int] {
	return []*cells.Rule[int]{
		cells.NewRule(g, func() int { return b.Get() }),
		cells.NewRule(g, func() int { return a.Get() - c.Get() }),
		cells.NewRule(g, func() int { return b.Get() + d.Get() }),
		cells.NewRule(g, func() int { return c.Get() }),
	}
}

func cellsCellx() (func(int), []int) {
	g := cells.New()
	a, b, c, d := cells.NewValue(g, 0), cells.NewValue(g, 0), cells.NewValue(g, 0), cells.NewValue(g, 0)
	rules := []*cells.Rule[int]{
		cells.NewRule(g, b.Get),
		cells.NewRule(g, func() int { return a.Get() - c.Get() }),
		cells.NewRule(g, func() int { return b.Get() + d.Get() }),
		cells.NewRule(g, c.Get),
	}
	for range size - 1 {
		top := rules[len(rules)-4:]
		rules = append(rules, cellxLayer(g, top[0], top[1], top[2], top[3])...)
	}
	return func(i int) {
		check(g.Update(func() error {
			a.Set(i)
			b.Set(2 * i)
			c.Set(4 * i)
			d.Set(8 * i)
			return nil
		}))
	}, watch(g, rules...)
}

func cellsCutoff() (func(int), []int) {
	g, x := start()
	return x.Set, watch(g, extend(g, cells.NewRule(g, func() int { return min(x.Get(), 1) }), size))
}

func switching(g *cells.Graph) (flag *cells.Value[bool], seen []int) {
	flag, a, b := cells.NewValue(g, false), cells.NewValue(g, 10), cells.NewValue(g, 20)
	rules := make([]*cells.Rule[int], size)
	for i := range rules {
		rules[i] = cells.NewRule(g, func() int {
			if flag.Get() {
				return a.Get() + 1
			}
			return b.Get() + 1
		})
	}
	return flag, watch(g, rules...)
}

func cellsSwitch() (func(int), []int) {
	flag, seen := switching(cells.New())
	return func(i int) { flag.Set(i%2 == 1) }, seen
}

func cellsStrings() (func(int), []int) {
	g, seen := cells.New(), make([]int, 1)
	x := cells.NewValue(g, words[0])
	end := cells.NewRule(g, func() string { return nextWord(x.Get()) })
	for range size - 1 {
		behind := end
		end = cells.NewRule(g, func() string { return nextWord(behind.Get()) })
	}
	cells.NewAction(g, func() { seen[0] = digit(end.Get()) })
	return func(i int) { x.Set(words[i%len(words)]) }, seen
}

func cellsStructs() (func(int), []int) {
	g, seen := cells.New(), make([]int, 1)
	x := cells.NewValue(g, point{})
	end := cells.NewRule(g, func() point { return x.Get().moved() })
	for range size - 1 {
		behind := end
		end = cells.NewRule(g, func() point { return behind.Get().moved() })
	}
	cells.NewAction(g, func() { seen[0] = end.Get().X })
	return func(i int) { x.Set(point{i, 1, 0.5}) }, seen
}

func cellsRandom() (func(int), []int) {
	g := cells.New()
	values, below := make([]*cells.Value[int], width), make([]*cells.Rule[int], width)
	for i := range values {
		values[i] = cells.NewValue(g, 0)
		below[i] = plusOne(g, values[i])
	}
	for _, layer := range wirings() {
		rules := make([]*cells.Rule[int], width)
		for i, w := range layer {
			a, b, c := below[w.a], below[w.b], below[w.c]
			if !w.switches {
				c = b
			}
			rules[i] = cells.NewRule(g, func() int {
				v := a.Get()
				if v&1 == 1 {
					return (v + c.Get()) & 0xffff
				}
				return (v + b.Get()) & 0xffff
			})
		}
		below = rules
	}
	return func(i int) { values[i%width].Set(i * 7 % 1009) }, watch(g, below...)
}
