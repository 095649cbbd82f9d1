package view

// Setup is the content of the Sign in, Settings and Import roster sheets.
type Setup struct {
	Profiles    []Profile
	SignIn      SignIn
	Preferences Preferences
	Equipment   Equipment
	// Microphones, Speakers, Keys and Ports are what there is to choose from now.
	Microphones, Speakers []Device
	Keys, Ports           []string
	// SpeakerLevel and SecondLevel drive the outputs' meters.
	SpeakerLevel, SecondLevel Level
	Import                    RosterImport
	Preview                   RosterPreview
	Folder                    Folder
}

// ProfileKey tells profiles apart. It is never shown.
type ProfileKey string

// The keys that name no stored profile.
const (
	ProfileTraining ProfileKey = ""
	ProfileNew      ProfileKey = "+"
)

// Profile is a way to sign in to a live system.
type Profile struct {
	Key                         ProfileKey
	Name, Server, ID, PSI, XCAP string
	SIPID, Proxy, KeyService    string
	UDP                         bool
	// TLS excludes UDP. CA is the file of a private authority. Browser signs in there, and not by password.
	TLS, Browser bool
	CA           string
	// PasswordKept is a sentence that says where the password is. It is empty while there is none.
	PasswordKept string
	// Unsaved is for a profile that lasts only for this run, unless it is saved.
	Unsaved bool
}

// ProfileField names a box of the Sign in sheet.
type ProfileField string

// The fields.
const (
	FieldName       ProfileField = "name"
	FieldServer     ProfileField = "server"
	FieldID         ProfileField = "id"
	FieldPassword   ProfileField = "password"
	FieldTransport  ProfileField = "transport"
	FieldPSI        ProfileField = "psi"
	FieldXCAP       ProfileField = "xcap"
	FieldSIPID      ProfileField = "sip-id"
	FieldProxy      ProfileField = "proxy"
	FieldCA         ProfileField = "ca"
	FieldKeyService ProfileField = "key-service"
	FieldLogin      ProfileField = "login"
)

// SignIn is the state of the Sign in sheet.
type SignIn struct {
	InUse, Chosen ProfileKey
	// ID is the MCPTT ID in use, which is empty in training.
	ID string
	// Turn counts up whenever the form is to be filled anew from the chosen profile.
	Turn int
	// Busy says what is under way, if anything.
	Busy    string
	Outcome Notice
	// Blamed is the field that Outcome is about, if any.
	Blamed ProfileField
	// Question asks whether to leave what is open on this system.
	Question string
}

// Device is a microphone or a speaker. The zero Device is the system's default or, for the second speaker, none.
type Device struct{ ID, Name string }

// Preferences is what the Settings sheet sets.
type Preferences struct {
	Microphone, Speaker, SecondSpeaker Device
	// SecondVolume is in decibels.
	SecondVolume int
	LevelControl bool

	// Key and PedalPort are empty for none.
	Key, PedalPort                     string
	PedalInvert, Toggle, Notifications bool

	Appearance Appearance
	TextSize   int

	Record bool
	// KeepDays and KeepGiB are zero for no limit.
	KeepDays, KeepGiB int

	TileURL, Attribution, MBTiles, Areas string
}

// Appearance chooses between the dark and the light palette.
type Appearance int

// The appearances, which package ui makes public.
const (
	AppearanceSystem Appearance = iota
	AppearanceDark
	AppearanceLight
)

// Equipment is how the things that [Preferences] name are doing, in words.
type Equipment struct {
	// Storage says why settings are not being stored, if they are not.
	Storage Notice
	// Devices is about the sound system as a whole, and the others about one device.
	Devices, Microphone, Speaker, SecondSpeaker Notice
	Loop                                        Notice
	Looping                                     bool
	Key, Pedal                                  Notice
	KeyDown, PedalDown                          bool
	MapSummary, MapProblem                      string
}

// RosterImport is the state of the Import roster sheet.
type RosterImport struct {
	// Stored describes the roster in use, and is empty while there is none.
	Stored string
	// Path is the file that was asked for last.
	Path    string
	Busy    bool
	Outcome Notice
}

// RosterPreview is a file as it was read. It is there while it has any row.
type RosterPreview struct {
	// Format says how the file was understood, and Change what importing it would do.
	Format, Change  string
	Units, Problems []RosterRow
}

// RosterRow is a unit of a file or, with a Problem, a row that gave none.
type RosterRow struct {
	Line                            int
	ID, Name, Tags, Change, Problem string
}

// Folder is what the file browser shows.
type Folder struct {
	// Parent is empty at the top.
	Path, Parent, Problem string
	Entries               []FolderEntry
	// File is set if a file's path was asked for. The rest is then of its folder.
	File string
}

// FolderEntry is a file or a folder.
type FolderEntry struct {
	Name, Path string
	IsFolder   bool
}

// FileKind is what a file is browsed for.
type FileKind int

// The kinds of file.
const (
	FileRoster FileKind = iota
	FileMBTiles
	FileAreas
	FileDrill
	FileCertificate
)

// SetupIntents is what the dispatcher asks for in the Sign in, Settings and Import roster sheets.
type SetupIntents struct {
	ChooseProfile func(ProfileKey)
	// Edited says that the form has changed, or the sheet has closed: what is under way is no longer wanted.
	Edited func()
	// SignIn, Test and SaveProfile take the form as typed. An empty password stands for the one that is kept.
	SignIn, Test, SaveProfile func(form Profile, password string)
	// DeleteProfile comes once confirmed.
	DeleteProfile func(ProfileKey)
	Train         func()
	// Leave answers [SignIn.Question].
	Leave func(yes bool)

	// Watch says whether the Settings sheet is open.
	Watch func(open bool)
	// Prefer comes once a lower limit for recordings has been confirmed.
	Prefer      func(Preferences)
	TestSpeaker func(second bool)
	// LoopTest starts the test, or stops it.
	LoopTest   func()
	ResetPanes func()
	// ReloadMap reads the map's files again.
	ReloadMap func()

	// Browse asks for the folder at a path, or the one that holds it. The empty path is where to start.
	Browse     func(path string, kind FileKind)
	ReadRoster func(path string)
	// RemoveRoster comes once confirmed.
	ImportRoster, CancelImport, RemoveRoster func()
}
