package mcptt

// AlertOutcome is why an emergency alert is over for a recipient. It is empty where nobody said.
type AlertOutcome string

// The outcomes.
const (
	AlertReal  AlertOutcome = "real"
	AlertFalse AlertOutcome = "false"
	// AlertUnmatched is an alert that is still open, but whose criteria this recipient no longer meets.
	AlertUnmatched AlertOutcome = "unmatched"
)
