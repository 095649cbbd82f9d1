package app

import (
	"errors"
	"fmt"
	"net/url"

	"fyne.io/fyne/v2"

	"muster/audio"
	"muster/client"
	"muster/internal/drill"
	"muster/internal/idp"
	"muster/internal/mcptt/sipua"
	"muster/internal/settings"
	"muster/ui"
)

// Config says which system a console joins at first. The zero Config is the profile last used or, with none,
// training, with the stored settings.
type Config struct {
	// Server, as HOST or HOST:PORT, and ID go together. They are joined without being stored.
	Server string
	ID     client.ID
	// PSI, Transport, XCAP, SIPID and Proxy need a Server, and have the defaults of [client.Config].
	PSI       client.ID
	Transport client.Transport
	XCAP      string
	SIPID     client.ID
	Proxy     string
	// CAFile and KeyService, as in [client.Config], and Browser, which signs in by OpenID Connect, need a Server too.
	CAFile     string
	KeyService string
	Browser    bool
	// Profile names a stored profile to start on, and Training starts in a simulated town on loopback. Each excludes
	// the other, and a Server.
	Profile  string
	Training bool
	// Drill starts training with a bundled drill's name or a drill's file. DrillSpeed, from 0.1 to 100, hastens the
	// waits and drives of every drill, but not its speech or deadlines. The default is 1.
	Drill      string
	DrillSpeed float64
	// Password goes with a Server, or stands in for the Profile's own. It is not stored.
	Password string

	// Dir holds the settings, the journals and all else that the console stores. The default is the folder muster in
	// [os.UserConfigDir].
	Dir string
	// NoKeyring keeps passwords in a file in Dir, even where the system has a keyring.
	NoKeyring bool
	// Appearance, if given, stands in for the stored theme until the dispatcher chooses another.
	Appearance *ui.Appearance

	// Input and Output, if given, stand in for the stored microphone and speaker. The console closes them.
	Input  audio.Input
	Output audio.Output
	// OpenBrowser shows the identity provider's page. The default is the system's browser.
	OpenBrowser func(url string) error
	// Post runs a function on Fyne's goroutine without waiting for it. The default is [fyne.Do].
	Post func(func())
}

// Check reports the mistake for which [Open] would refuse the configuration. It opens nothing.
func (c Config) Check() error {
	switch {
	case c.Drill != "" && (c.Profile != "" || c.namesServer()):
		return errors.New("a drill is played in training, and never on a profile or a server")
	case c.DrillSpeed != 0 && !(c.DrillSpeed >= drill.MinSpeed && c.DrillSpeed <= drill.MaxSpeed):
		return fmt.Errorf("a drill's speed is from %v to %v, not %v", drill.MinSpeed, drill.MaxSpeed, c.DrillSpeed)
	case c.Training && c.Profile != "", c.namesServer() && (c.Training || c.Profile != ""):
		return errors.New("training, a profile and a server exclude each other: give one")
	case !c.namesServer() && (c.PSI != "" || c.Transport != "" || c.XCAP != ""):
		return errors.New("a PSI, a transport or an XCAP URL needs a server and an ID")
	case !c.namesServer() && (c.SIPID != "" || c.Proxy != ""):
		return errors.New("a SIP identity or an outbound proxy needs a server and an ID")
	case !c.namesServer() && (c.CAFile != "" || c.KeyService != "" || c.Browser):
		return errors.New("a CA file, a key service or a sign-in by browser needs a server and an ID")
	case !c.namesServer() && c.Profile == "" && c.Password != "":
		return errors.New("a password needs a server and an ID, or a profile")
	case !c.namesServer():
		return nil
	case c.Server == "" || c.ID == "":
		return errors.New("a server and an ID go together: give both, or neither")
	case c.Transport != "" && c.Transport != client.TCP && c.Transport != client.UDP && c.Transport != client.TLS:
		return fmt.Errorf("the transport is %s, %s or %s, not %q", client.TLS, client.TCP, client.UDP, c.Transport)
	case !sipua.IsServer(c.Server):
		return fmt.Errorf("the server %q is not HOST or HOST:PORT, such as 127.0.0.1:5060", c.Server)
	case c.Proxy != "" && !sipua.IsServer(c.Proxy):
		return fmt.Errorf("the outbound proxy %q is not HOST or HOST:PORT", c.Proxy)
	case c.XCAP != "" && !isWebAddress(c.XCAP):
		return fmt.Errorf("the XCAP URL %q does not start with http:// or https:// and a host", c.XCAP)
	case c.KeyService != "" && !isWebAddress(c.KeyService):
		return fmt.Errorf("the key service %q does not start with http:// or https:// and a host", c.KeyService)
	}
	if _, err := client.ParseID(string(c.ID)); err != nil {
		return fmt.Errorf("the ID: %w", err)
	}
	if _, err := client.ParseID(string(c.SIPID)); err != nil && c.SIPID != "" {
		return fmt.Errorf("the SIP identity: %w", err)
	}
	if _, err := client.ParseID(string(c.PSI)); err != nil && c.PSI != "" {
		return fmt.Errorf("the PSI: %w", err)
	}
	return nil
}

func isWebAddress(text string) bool {
	address, err := url.Parse(text)
	return err == nil && (address.Scheme == "http" || address.Scheme == "https") && address.Host != ""
}

func (c Config) namesServer() bool { return c.Server != "" || c.ID != "" }

func (c Config) withDefaults() (Config, error) {
	if c.Post == nil {
		c.Post = fyne.Do
	}
	if c.OpenBrowser == nil {
		c.OpenBrowser = idp.OpenBrowser
	}
	var err error
	if c.Dir == "" {
		c.Dir, err = settings.DefaultDir()
	}
	return c, err
}
