package config

import "time"

// Limits bound what the server takes on.
type Limits struct {
	// Connections counts those accepted for SIP. Unidentified of them are kept for peers that have yet to sign in.
	Connections, Unidentified int
	SignInTimeout             time.Duration
	// RequestRate is a user's requests a second, once a burst of RequestBurst is used up.
	RequestRate, RequestBurst          int
	SubscriptionsPerUser, CallsPerUser int
	Calls                              int
	// RostersPerCall bounds the subscriptions to one call, past which only its owner and desks get one.
	RostersPerCall int
	// EmergencyReserve is how far emergencies may go past Calls, CallsPerUser and RequestBurst.
	EmergencyReserve int
}

func readLimits(t *table) Limits {
	defer t.refuseUnknownKeys()
	const most = 1_000_000
	l := Limits{
		Connections:          t.get("connections").integer(24_000, 2, most),
		SignInTimeout:        t.get("sign_in_timeout").duration(30*time.Second, time.Hour),
		RequestRate:          t.get("request_rate").integer(100, 1, most),
		RequestBurst:         t.get("request_burst").integer(1000, 10, most), // signing in takes several
		SubscriptionsPerUser: t.get("subscriptions_per_user").integer(1024, 1, most),
		CallsPerUser:         t.get("calls_per_user").integer(256, 1, most),
		Calls:                t.get("calls").integer(5000, 1, most),
		RostersPerCall:       t.get("rosters_per_call").integer(100, 1, most),
		EmergencyReserve:     t.get("emergency_reserve").integer(100, 1, most),
	}
	l.Unidentified = t.get("unidentified_connections").integer(max(1, l.Connections/4), 1, l.Connections-1)
	return l
}
