package waits

import (
	"context"
	"fmt"
	"sync"
	"time"

	"example.com/app/helper"
	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/sheet"
)

var (
	g = cells.New()
	n = cells.NewValue(g, 0)
)

func everyKindOfWait(ctx context.Context, ch chan int, wg *sync.WaitGroup) {
	unbuffered := make(chan int, 0)
	cells.NewAction(g, func() {
		time.Sleep(1)   // want `^wait in an action: time.Sleep holds up the whole graph; do it in a goroutine that is not waited for, or use async.Load or async.Watch$`
		ch <- 1         // want `the send on ch`
		unbuffered <- 1 // want `the send on unbuffered`
		<-ctx.Done()    // want `the receive from ctx.Done\(\)`
		for range ch {  // want `the range over ch`
		}
		select { // want `a select with no default`
		case ch <- 1:
		case <-ctx.Done():
		}
		select {
		case <-ch:
			time.Sleep(1) // want `time.Sleep`
		default:
		}
		defer wg.Wait()             // want `wg.Wait`
		go fmt.Println(<-ch)        // want `the receive from ch`
		helper.Pause()              // want `helper.Pause \(through time.Sleep at helper.go:\d+\)`
		_ = async.Wait(ctx, g, nil) // want `refused in an action: async.Wait`
	})
}

type server struct {
	sync.WaitGroup
	out, queue chan int
}

func newServer() *server { return &server{out: make(chan int), queue: make(chan int, 64)} }

func (s *server) forward(c cells.Change[int]) {
	s.queue <- c.New
	s.out <- c.New // want `wait in an observer: the send on s.out`
	s.Wait()       // want `s.Wait`
}

func everyPlace[C ~chan int](ch C, s *server, sh *sheet.Sheet) {
	cells.NewRule(g, func() int { return <-ch }) // want `wait in a rule: the receive from ch holds up the whole graph; use async.Load or async.Feed`
	cells.NewConstraint(g, func() error {
		for range ch { // want `wait in a constraint`
		}
		return nil
	})
	cells.Observe(g, n, s.forward)
	cells.NewAction(g, s.Wait)                             // want `wait in an action: s.Wait`
	sh.OnChange(g, func([]sheet.Change) { time.Sleep(1) }) // want `wait in an observer`
	cells.NewParallelRule(g,
		func() int { return <-ch }, // want `wait in a rule`
		func(int) int { return <-ch },
	)
}

func briefly() {
	time.Sleep(1) //cellsvet:ignore
}

func correct(ch chan int, wg *sync.WaitGroup, m *collections.Map[int, int]) {
	results := make(chan int, 1)
	cells.NewAction(g, func() {
		results <- 1
		go func() { ch <- 1 }()
		go helper.Pause()
		wg.Go(func() { time.Sleep(1) })
		time.AfterFunc(1, func() { <-ch })
		later := func() { wg.Wait() }
		go later()
		select {
		case ch <- 1:
		case v, ok := <-ch:
			fmt.Println(v, ok)
		default:
		}
		for range []int{1} {
		}
		close(ch)
		briefly()
		async.Load(g, n.Get, func(context.Context, int) (int, error) { return <-ch, nil })
		async.Reconcile(g, m, func(context.Context, collections.Change[int, int]) error { time.Sleep(1); return nil })
		async.Sensor(g, 0, func(ctx context.Context, _ func(int)) { <-ctx.Done() })
	})
	wg.Wait()
}
