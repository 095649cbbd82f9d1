package hands

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"time"

	"go.bug.st/serial"
)

// A contact bounces for some milliseconds, so a change counts once it has lasted 20.
const (
	pedalInterval = 10 * time.Millisecond
	pedalSteady   = 3
)

// Pedal is a switch between RTS or DTR and CTS on a serial port.
type Pedal struct {
	Port   string // as Ports names it, or any other path to it
	Invert bool   // the contact opens when pressed
}

// Ports lists the serial ports.
func Ports() ([]string, error) {
	ports, err := serial.GetPortsList()
	if err != nil {
		return nil, fmt.Errorf("the serial ports cannot be listed: %w", err)
	}
	slices.Sort(ports)
	return ports, nil
}

// WatchPedal starts to watch a pedal. A port that cannot be opened shows in [Source.Status], and is tried again.
func WatchPedal(p Pedal, report func(down bool)) *Source {
	return watchPedal(p, report, func(name string) (modem, error) {
		return serial.Open(name, &serial.Mode{InitialStatusBits: &serial.ModemOutputBits{RTS: true, DTR: true}})
	})
}

// modem is what a pedal needs of a serial port.
type modem interface {
	GetModemStatusBits() (*serial.ModemStatusBits, error)
	Close() error
}

func watchPedal(p Pedal, report func(bool), openPort func(string) (modem, error)) *Source {
	k := kind{name: "the pedal on " + p.Port, interval: pedalInterval, steady: pedalSteady, open: func() (sensor, error) {
		port, err := openPort(p.Port)
		if err != nil {
			return nil, p.explain(err)
		}
		return pedalSensor{p, port}, nil
	}}
	first, err := k.open()
	return watch(k, first, err, report)
}

func (p Pedal) explain(err error) error {
	code := serial.ErrorEnumeratingPorts // which opening never gives
	if portErr, ok := errors.AsType[*serial.PortError](err); ok {
		code = portErr.Code()
	}
	switch {
	case code == serial.PortNotFound, errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("the pedal’s port %s is not there; it may be unplugged", p.Port)
	case code == serial.PortBusy:
		return fmt.Errorf("another program is using the pedal’s port %s", p.Port)
	case code == serial.PermissionDenied:
		return fmt.Errorf("you are not allowed to use the pedal’s port %s; on Linux, join the group that owns it", p.Port)
	default:
		return fmt.Errorf("the pedal’s port %s cannot be opened: %w", p.Port, err)
	}
}

type pedalSensor struct {
	Pedal
	port modem
}

func (s pedalSensor) down() (bool, error) {
	bits, err := s.port.GetModemStatusBits()
	if err != nil {
		return false, fmt.Errorf("the pedal on %s is lost; it may be unplugged: %w", s.Port, err)
	}
	return bits.CTS != s.Invert, nil
}

func (s pedalSensor) close() { _ = s.port.Close() } // nothing was written
