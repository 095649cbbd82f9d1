package app

import (
	"context"
	"errors"
	"reflect"
	"strings"
	"sync"
	"sync/atomic"

	"fyne.io/fyne/v2"

	"muster/client"
	"muster/internal/atomicfile"
	"muster/internal/drill"
	"muster/internal/secret"
	"muster/internal/settings"
	"muster/internal/view"
)

// The notices of the setup count down, apart from those of the calls.
const (
	aboutSettings topic = -1 - iota
	aboutKey
	aboutPedal
	aboutRoster
)

const newerSettings = "The settings are from a newer Muster and are left as they are. The console runs on defaults, and stores no change."

// setup is the settings, and the state of the sheets that change them. It outlasts a shift, and may touch the shift
// only while onDuty.
type setup struct {
	config  Config
	bridge  *bridge
	secrets *secret.Store
	logins  logins
	// ctx ends with the console, and errands wait on the setup's behalf until then.
	ctx     context.Context
	errands sync.WaitGroup

	stored settings.Settings
	// unsaved is the newest settings that saving has yet to take.
	unsaved atomic.Pointer[settings.Settings]
	// saving alone touches saved, which is what it stored last.
	saving chores
	saved  settings.Settings
	// storage is what is amiss with the file, and saveFailed says that the next good save ends it.
	storage    view.Notice
	saveFailed bool

	// given is where the first shift went, with any password that [Config] gave for it.
	given    destination
	current  destination
	next     *destination
	endShift context.CancelFunc
	onDuty   bool
	// idle says why the last shift could not begin.
	idle string
	// untold are the warnings that came between shifts.
	untold []func()

	signIn     signInState
	sound      soundSetup
	key, pedal pttSwitch
	roster     rosterImport
	folder     view.Folder
	browsing   int
}

// loadSetup reads the settings, and decides where the first shift goes.
func (d *desk) loadSetup(config Config, b *bridge) error {
	s := &d.setup
	s.config, s.bridge, s.secrets = config, b, secret.New(config.Dir, !config.NoKeyring)
	s.sound.fixedInput, s.sound.fixedOutput = config.Input != nil, config.Output != nil
	stored, mended, unread := settings.Read(config.Dir)
	s.stored, s.saved = stored, stored
	first, err := s.firstDestination()
	if err != nil {
		return errors.Join(err, unread)
	}
	if config.Drill != "" {
		if first.drill, err = drill.Find(config.Drill); err != nil {
			return err
		}
		in := &d.instructor
		in.Chosen, in.started = view.DrillID(config.Drill), view.DrillID(config.Drill)
		in.note(in.Chosen, first.drill)
	}
	s.next = &first
	s.listProfiles()
	d.chooseProfile(first.key())
	if config.Profile != "" {
		d.alter(func(stored *settings.Settings) { stored.LastUsed = first.profile.Key })
	}

	switch {
	case errors.Is(unread, atomicfile.ErrDamaged):
		s.saving.add(func() {
			aside, err := settings.MakeRoom(config.Dir)
			d.inbox.keep(func() {
				if err != nil {
					d.storageFault("The settings file is damaged, so the console runs on defaults: " + err.Error())
				} else {
					d.storageFault("The settings file was damaged, so the console runs on defaults. It is kept as " + aside)
				}
			})
		})
	case errors.Is(unread, atomicfile.ErrNewer):
		d.storageFault(newerSettings)
	case unread != nil:
		d.storageFault("The settings cannot be read, so the console runs on defaults: " + unread.Error())
	case len(mended) > 0:
		d.storageFault("Some stored settings were out of range and have been mended: " + strings.Join(mended, ", "))
	}
	return nil
}

func (d *desk) storageFault(text string) {
	if d.setup.storage.Text != text {
		d.setup.storage = view.Notice{Severity: view.SeverityWarning, Text: text}
		d.warn(aboutSettings, text)
	}
}

// warn puts a fault of the setup on the main screen, as soon as there is a shift.
func (d *desk) warn(about topic, text string) {
	d.onShift(func() {
		d.record(view.SeverityWarning, text)
		if d.notice.topic != aboutServer { // which matters more
			d.tell(about, view.SeverityWarning, text)
		}
	})
}

func (d *desk) onShift(act func()) {
	if s := &d.setup; s.onDuty {
		act()
	} else {
		s.untold = append(s.untold, act)
	}
}

// reportForDuty hands a new shift what it takes from the setup.
func (d *desk) reportForDuty(account client.Config) {
	s := &d.setup
	s.onDuty, s.signIn.account, s.signIn.diagnosed = true, account, false
	s.key.told, s.pedal.told = false, false
	d.setChart(chartOf(s.stored.Map), s.config.Dir)
	d.loadRoster()
	for _, tell := range s.untold {
		tell()
	}
	s.untold = nil
}

// errand is ask for what outlasts the shift.
func (d *desk) errand(work, then func()) {
	d.setup.errands.Go(func() {
		work()
		d.inbox.keep(then)
	})
}

// alter changes the settings and has them stored.
func (d *desk) alter(edit func(*settings.Settings)) {
	s := &d.setup
	was := s.stored
	if edit(&s.stored); reflect.DeepEqual(was, s.stored) {
		return
	}
	newest := s.stored
	if s.unsaved.Swap(&newest) != nil {
		return
	}
	s.saving.add(func() {
		now := *s.unsaved.Swap(nil)
		err := settings.Update(s.config.Dir, s.saved, now)
		if err == nil {
			s.saved = now
		}
		d.inbox.keep(func() { d.settingsSaved(err) })
	})
}

func (d *desk) settingsSaved(err error) {
	switch s := &d.setup; {
	case errors.Is(err, atomicfile.ErrNewer):
		s.saveFailed = true
		d.storageFault(newerSettings)
	case err != nil:
		cause := err // without the name of the temporary file, which differs each time
		for errors.Unwrap(cause) != nil {
			cause = errors.Unwrap(cause)
		}
		s.saveFailed = true
		d.storageFault("The settings are not saved, and last only until the console closes: " + cause.Error() + ", in " + s.config.Dir)
	case s.saveFailed:
		s.saveFailed, s.storage = false, view.Notice{}
		d.onShift(func() { d.withdraw(aboutSettings) })
	}
}

func (d *desk) closeSetup() {
	s := &d.setup
	s.errands.Wait()
	for _, intent := range d.inbox.takeLasting() { // such as a profile whose password has just been stored
		intent()
	}
	d.closeClassroom()
	d.instructor.serving.working.Wait()
	s.key.close()
	s.pedal.close()
	s.errands.Wait()
	s.saving.working.Wait()
}

func (d *desk) windowResized(size fyne.Size) {
	if size.Width >= 640 && size.Height >= 480 {
		d.alter(func(s *settings.Settings) { s.Display.Width, s.Display.Height = int(size.Width), int(size.Height) })
	}
}

func (d *desk) resizePanes(p view.Panes) {
	d.alter(func(s *settings.Settings) {
		s.Display.SidePane, s.Display.CallsPane, s.Display.FootPane = p.Side, p.Calls, p.Foot
	})
}

// advanceSetup reports whether anything that the sheets show has moved.
func (d *desk) advanceSetup() bool {
	d.noticeRefusal()
	key, pedal, sound := d.checkSwitch(&d.setup.key), d.checkSwitch(&d.setup.pedal), d.advanceSound()
	return key || pedal || sound
}

func (d *desk) showSetup(v *view.Snapshot) {
	s := &d.setup
	display := s.stored.Display
	v.Instructor = d.instructor.Instructor
	v.Panes = view.Panes{Side: display.SidePane, Calls: display.CallsPane, Foot: display.FootPane}
	v.PTT.Toggle, v.PTT.GlobalKey = s.stored.Hands.Toggle, s.globalKey()
	v.Setup = view.Setup{
		Profiles: s.signIn.profiles, SignIn: s.signIn.SignIn, Preferences: s.preferences(), Equipment: s.sound.equipment,
		Microphones: s.sound.microphones, Speakers: s.sound.speakers, Keys: keyNames(), Ports: s.sound.ports,
		SpeakerLevel: s.sound.levels[0], SecondLevel: s.sound.levels[1], Folder: s.folder,
	}
	v.Setup.SignIn.InUse, v.Setup.SignIn.ID = s.heading().key(), s.heading().profile.ID
	e := &v.Setup.Equipment
	e.Storage, e.Key, e.KeyDown, e.Pedal, e.PedalDown = s.storage, s.key.state, s.key.down, s.pedal.state, s.pedal.down
	if s.onDuty {
		e.MapSummary, e.MapProblem = d.maps.summary, d.maps.problem
		v.Setup.Import, v.Setup.Preview = s.roster.RosterImport, s.roster.preview
	}
}

func (d *desk) withSetupIntents(intents view.Intents) view.Intents {
	intents.Instructor = d.instructorIntents()
	intents.ResizePanes = lasting1(d, d.resizePanes)
	intents.Setup = view.SetupIntents{
		ChooseProfile: lasting1(d, d.chooseProfile), Edited: lasting(d, d.dropAttempt),
		SignIn: lasting2(d, d.signInAs), Test: lasting2(d, d.testConnection),
		SaveProfile: lasting2(d, d.saveProfile), DeleteProfile: lasting1(d, d.deleteProfile),
		Train: lasting(d, d.train), Leave: lasting1(d, d.answerLeave),

		Watch: lasting1(d, d.watchSound), Prefer: lasting1(d, d.prefer),
		TestSpeaker: lasting1(d, d.testSpeaker), LoopTest: lasting(d, d.loopTest),
		ResetPanes: lasting(d, func() { d.resizePanes(view.Panes{}) }),
		ReloadMap:  queued(d, func() { d.setChart(chartOf(d.setup.stored.Map), d.setup.config.Dir) }),

		Browse: lasting2(d, d.browse), ReadRoster: queued1(d, d.readRoster),
		ImportRoster: queued(d, d.importRoster), CancelImport: queued(d, d.cancelImport), RemoveRoster: queued(d, d.removeRoster),
	}
	return intents
}
