package mcptt

// Right is one thing that a user's profile may allow (TS 24.484 §8.3.2).
type Right string

// The rights, as the server's configuration spells them.
const (
	RightCall               Right = "adhoc-call"
	RightPrivateCall        Right = "private-call"
	RightParticipate        Right = "participate"
	RightEmergencyCall      Right = "emergency-call"
	RightImminentPerilCall  Right = "imminent-peril-call"
	RightBroadcastCall      Right = "broadcast-call"
	RightModify             Right = "modify-participants"
	RightSeeParticipants    Right = "see-participants"
	RightSeeNonAcknowledged Right = "see-non-acknowledged"
	RightSeeLocations       Right = "see-locations"
	RightRaiseAlert         Right = "raise-alert"
	RightCancelAlert        Right = "cancel-alert"
	RightCancelAnyAlert     Right = "cancel-any-alert"
	RightCallAlertGroup     Right = "call-alert-group"
	RightShareLocation      Right = "share-location-when-talking"
)

// AllRights lists them.
func AllRights() []Right {
	return []Right{
		RightCall, RightPrivateCall, RightParticipate, RightEmergencyCall, RightImminentPerilCall, RightBroadcastCall, RightModify,
		RightSeeParticipants, RightSeeNonAcknowledged, RightSeeLocations, RightRaiseAlert, RightCancelAlert,
		RightCancelAnyAlert, RightCallAlertGroup, RightShareLocation,
	}
}

// RightFor returns the right that a kind of ad hoc call needs. All but the normal kind need it in any session.
func RightFor(kind Kind) Right {
	switch kind {
	case Emergency:
		return RightEmergencyCall
	case ImminentPeril:
		return RightImminentPerilCall
	case Broadcast:
		return RightBroadcastCall
	default:
		return RightCall
	}
}
