package etcd

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"strings"
	"time"

	"go.etcd.io/etcd/api/v3/etcdserverpb"
)

// keepLogin renews the client's token before it expires, until ctx ends. The client would do that afterwards,
// but it sends the old token with the password, and etcd 3.4.23 refuses that, so it never gets another.
func (b *backend) keepLogin(ctx context.Context) {
	conn := b.client.ActiveConnection()
	if conn == nil || b.client.Username == "" {
		return
	}
	soon, cancel := context.WithTimeout(ctx, patience)
	sample, err := b.client.Authenticate(soon, b.client.Username, b.client.Password)
	cancel()
	every := time.Minute // for a token whose life is not known
	if err == nil {
		expiry, expires := expiryOf(sample.Token)
		if !expires {
			return
		}
		every = min(max(time.Until(expiry)/3, heartbeat/2), every)
	}
	for pause(ctx, every) {
		// The client logs in anew for each stream. If that fails, so does the heartbeat.
		soon, cancel := context.WithTimeout(ctx, patience)
		_, _ = etcdserverpb.NewLeaseClient(conn).LeaseKeepAlive(soon)
		cancel()
	}
}

// expiryOf reads a JWT. The other kind of token lasts for as long as it is used.
func expiryOf(token string) (expiry time.Time, expires bool) {
	parts := strings.Split(token, ".")
	if len(parts) != 3 {
		return time.Time{}, false
	}
	data, err := base64.RawURLEncoding.DecodeString(parts[1])
	if err != nil {
		return time.Time{}, false
	}
	var claims struct {
		Expiry int64 `json:"exp"`
	}
	err = json.Unmarshal(data, &claims)
	return time.Unix(claims.Expiry, 0), err == nil && claims.Expiry != 0
}
