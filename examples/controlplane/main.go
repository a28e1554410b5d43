// Controlplane keeps a slow, unreliable load balancer up to date with the pods
// that each service selects by label, while the pods keep changing.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
)

type pod struct {
	App   string // its label
	Ready bool
}

type service struct {
	Selects string // the label of its pods
}

// endpointsOf gives each service that has ready pods the sorted list of their names.
func endpointsOf(
	s cells.Scope, pods collections.Source[string, pod], services collections.Source[string, service],
) *collections.View[string, []string] {
	ready := collections.Index(s, pods, func(_ string, p pod) []string {
		if !p.Ready {
			return nil
		}
		return []string{p.App}
	})
	lists := collections.MapValues(s, services, func(_ string, svc service) (names []string) {
		for name := range ready.Lookup(svc.Selects) {
			names = append(names, name)
		}
		slices.Sort(names)
		return names
	})
	lists.SetEqual(slices.Equal)
	return collections.Filter(s, lists, func(_ string, names []string) bool { return len(names) > 0 })
}

// cluster returns pods and services, with the pods shared evenly among the services.
func cluster(s cells.Scope, podCount, serviceCount int) (*collections.Map[string, pod], *collections.Map[string, service]) {
	pods, services := map[string]pod{}, map[string]service{}
	for i := range podCount {
		pods[fmt.Sprint("pod-", i)] = pod{App: fmt.Sprint("app-", i%serviceCount), Ready: true}
	}
	for i := range serviceCount {
		services[fmt.Sprint("service-", i)] = service{Selects: fmt.Sprint("app-", i)}
	}
	return collections.NewMap(s, pods), collections.NewMap(s, services)
}

func run(ctx context.Context, out io.Writer, podCount, serviceCount int) error {
	g := cells.New()
	defer g.Dispose()
	pods, services := cluster(g, podCount, serviceCount)
	endpoints := endpointsOf(g, pods, services)

	backend := &balancer{lists: map[string][]string{}}
	status := async.Reconcile(g, endpoints, backend.apply,
		async.Workers(32), async.Backoff(20*time.Millisecond, 200*time.Millisecond))
	pending := collections.Filter(g, status, func(_ string, s async.Status) bool { return s.Pending })
	failing := collections.Filter(g, pending, func(_ string, s async.Status) bool { return s.Err != nil })

	cells.Observe(g, async.Ticker(g, 200*time.Millisecond), func(cells.Change[time.Time]) {
		fmt.Fprintf(out, "%3d lists, %3d pending, %3d failing\n", endpoints.Len(), pending.Len(), failing.Len())
	})

	// Pods fail and move, and services go, while the calls are under way.
	for i := range serviceCount {
		moved := pod{App: fmt.Sprint("app-", rand.N(serviceCount)), Ready: rand.N(4) > 0}
		pods.Set(fmt.Sprint("pod-", rand.N(podCount)), moved)
		if i%20 == 0 {
			services.Delete(fmt.Sprint("service-", rand.N(serviceCount)))
		}
		time.Sleep(2 * time.Millisecond)
	}

	if err := async.Wait(ctx, g, func() bool { return pending.Len() == 0 }); err != nil {
		return err
	}
	g.Dispose()
	lists, calls, failures := backend.report()
	if !maps.EqualFunc(lists, maps.Collect(endpoints.All()), slices.Equal) {
		return errors.New("the backend differs from the model")
	}
	fmt.Fprintf(out, "the backend equals the model: %d lists, after %d calls of which %d failed\n", len(lists), calls, failures)
	return nil
}

func main() {
	if err := run(context.Background(), os.Stdout, 10_000, 500); err != nil {
		log.Fatal(err)
	}
}
