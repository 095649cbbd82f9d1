package mcptt

// Warning is the code that opens the text of an MCPTT Warning header (TS 24.379 §4.4). Zero means none.
type Warning int

// The warnings that Muster sends or explains.
const (
	WarnNotAllowed          Warning = 100
	WarnAuthorisationFailed Warning = 101
	WarnTooManyCalls        Warning = 103
	WarnNoPrivateCalls      Warning = 107
	WarnDeclined            Warning = 110
	WarnProceeded           Warning = 111
	WarnAbandoned           Warning = 112
	WarnNotMember           Warning = 119
	WarnNotAffiliated       Warning = 120
	WarnNoKey               Warning = 136
	WarnNoSuchCall          Warning = 137
	WarnRosterNotAllowed    Warning = 138
	WarnUserUnknown         Warning = 141
	WarnNoController        Warning = 142
	WarnNoHolder            Warning = 145
	WarnNoSettings          Warning = 146
	WarnBadCombination      Warning = 150
	WarnNoSuchGroup         Warning = 163
	WarnTooManyDevices      Warning = 164
	WarnPreconfiguredGroup  Warning = 167
	WarnPreconfiguredAlert  Warning = 168
	WarnMayNotCallAlias     Warning = 171
	WarnMayNotCallHolder    Warning = 172
	WarnAdhocPolicy         Warning = 184
	WarnAdhocNotAllowed     Warning = 185
	WarnAdhocOff            Warning = 186
	WarnNoParticipants      Warning = 187
	WarnMayNotParticipate   Warning = 188
	WarnTooManyParticipants Warning = 189
	WarnMayNotModify        Warning = 190
	WarnBadLocationTargets  Warning = 192
	WarnMayNotLocate        Warning = 193
	WarnUnknownAdhocGroup   Warning = 195
	WarnMayNotActivate      Warning = 201
)

var standardRefusals = map[Warning]struct {
	status int
	text   string
}{
	WarnNotAllowed:          {403, "function not allowed due to user authorisation"},
	WarnAuthorisationFailed: {403, "service authorisation failed"},
	WarnTooManyCalls:        {486, "maximum simultaneous MCPTT group calls reached"},
	WarnNoPrivateCalls:      {403, "user not authorised to make private calls"},
	WarnDeclined:            {480, "user declined the call invitation"},
	WarnProceeded:           {200, "group call proceeded without all required group members"},
	WarnAbandoned:           {480, "group call abandoned due to required group members not part of the group session"},
	WarnNotMember:           {403, "user is not authorised to initiate the group call"},
	WarnNotAffiliated:       {403, "user is not affiliated to this group"},
	WarnNoKey:               {488, "authentication of the MIKEY-SAKKE I_MESSAGE failed"},
	WarnNoSuchCall:          {404, "the indicated group call does not exist"},
	WarnRosterNotAllowed:    {403, "subscription of conference events not allowed"},
	WarnUserUnknown:         {404, "user unknown to the participating function"},
	WarnNoController:        {404, "unable to determine the controlling function"},
	WarnNoHolder:            {403, "unable to determine called party"},
	WarnNoSettings:          {480, "T-PF unable to determine the service settings for the called user"},
	WarnBadCombination:      {403, "invalid combinations of data received in MIME body"},
	WarnNoSuchGroup:         {404, "the group identity indicated in the request does not exist"},
	WarnTooManyDevices:      {486, "maximum number of service authorizations reached"},
	WarnPreconfiguredGroup:  {403, "call is not allowed on the preconfigured group"},
	WarnPreconfiguredAlert:  {403, "alert is not allowed on the preconfigured group"},
	WarnMayNotCallAlias:     {403, "functional alias not allowed to call this particular functional alias"},
	WarnMayNotCallHolder:    {403, "functional alias not allowed to be called from this functional alias"},
	WarnAdhocPolicy:         {403, "user not authorised to make adhoc group calls"},
	WarnAdhocNotAllowed:     {403, "user not authorised to initiate the adhoc group call"},
	WarnAdhocOff:            {403, "the MCPTT system do not support adhoc group call"},
	WarnNoParticipants:      {403, "can't determine the adhoc group participants"},
	WarnMayNotParticipate:   {403, "user is not allowed to participate in adhoc group call"},
	WarnTooManyParticipants: {403, "maximum number of allowed adhoc group participants exceeded"},
	WarnMayNotModify:        {403, "user is not authorised to initiate modify adhoc group call participants"},
	WarnBadLocationTargets:  {403, "invalid location request target client list"},
	WarnMayNotLocate:        {403, "user not authorized to request location information"},
	WarnUnknownAdhocGroup:   {403, "can't determine the adhoc group"},
	WarnMayNotActivate:      {403, "user not authorized to change the functional alias status"},
}

// RunsInClear is the detail of WarnNoKey for an encrypted offer to a clear call.
const RunsInClear = "the call is running, and is not encrypted"
