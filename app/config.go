package app

import (
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"

	"fyne.io/fyne/v2"

	"muster/audio"
	"muster/client"
)

// Config says which system a console joins. The zero Config is training mode on the default sound devices.
type Config struct {
	// Server, as HOST:PORT, and ID go together. Without them the console runs a training town on loopback.
	Server string
	ID     client.ID
	// PSI and Transport need a Server, and have the defaults of [client.Config].
	PSI       client.ID
	Transport client.Transport

	// Dir holds the saved selections and the emergency state. The default is the folder muster in [os.UserConfigDir].
	Dir string

	// Input and Output default to the system's microphone and speaker. The console closes them.
	Input  audio.Input
	Output audio.Output
	// Post runs a function on Fyne's goroutine without waiting for it. The default is [fyne.Do].
	Post func(func())
}

// Check reports the mistake for which [New] would refuse the configuration. It opens nothing.
func (c Config) Check() error {
	switch {
	case c.training() && (c.PSI != "" || c.Transport != ""):
		return errors.New("a PSI or a transport needs a server and an ID")
	case c.training():
		return nil
	case c.Server == "" || c.ID == "":
		return errors.New("a server and an ID go together: give both, or neither for training")
	case c.Transport != "" && c.Transport != client.TCP && c.Transport != client.UDP:
		return fmt.Errorf("the transport is %s or %s, not %q", client.TCP, client.UDP, c.Transport)
	case !isHostPort(c.Server):
		return fmt.Errorf("the server %q is not HOST:PORT, such as 127.0.0.1:5060", c.Server)
	}
	if _, err := client.ParseID(string(c.ID)); err != nil {
		return fmt.Errorf("the ID: %w", err)
	}
	if _, err := client.ParseID(string(c.PSI)); err != nil && c.PSI != "" {
		return fmt.Errorf("the PSI: %w", err)
	}
	return nil
}

func isHostPort(address string) bool {
	host, port, err := net.SplitHostPort(address)
	if err != nil || host == "" {
		return false
	}
	number, err := strconv.ParseUint(port, 10, 16)
	return err == nil && number > 0
}

func (c Config) training() bool { return c.Server == "" && c.ID == "" }

func (c Config) account() client.Config {
	return client.Config{Server: c.Server, ID: c.ID, PSI: c.PSI, Transport: c.Transport}
}

func (c Config) withDefaults() (Config, error) {
	if c.Dir == "" {
		dir, err := os.UserConfigDir()
		if err != nil {
			return c, fmt.Errorf("finding a folder for the console's files: %w", err)
		}
		c.Dir = filepath.Join(dir, "muster")
	}
	if c.Input == nil {
		c.Input = audio.Microphone()
	}
	if c.Output == nil {
		c.Output = audio.Speaker()
	}
	if c.Post == nil {
		c.Post = fyne.Do
	}
	return c, nil
}
