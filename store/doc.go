// Package store keeps the state of a component in a database, so that it outlives
// the process, and replicas can share it. Each process computes its own rules.
//
//	backend, err := bolt.Open("hall.db") // or etcd.New(client, "hall")
//	db, err := store.Open(ctx, backend, hall)
//	err = db.Update(ctx, func() error {
//		if hall.Seats.Has("A1") {
//			return errTaken
//		}
//		hall.Seats.Set("A1", "Ada")
//		return nil
//	})
//
// The state is what JSON would load: values, writable rules, collections and sheets in
// exported fields, down through nested components and those that are made for each key.
// It changes only in [DB.Update]. Reads are plain reads of cells, and never wait for the database.
//
// The backends are modules of their own: store/bolt for one file, and store/postgres and store/etcd
// for replicas. Package store/storetest tests a backend of your own.
package store
