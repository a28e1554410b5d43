// Package storetest tests package store on each of its backends, with a real etcd and PostgreSQL on
// loopback. It is a module of its own, so that users of store/etcd need not build the server.
package storetest
